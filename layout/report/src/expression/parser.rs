//! Parsing an expression. The language is the part of SQL that people write from memory.

use greenbar_input::{composed, quoted, suggestion};

use super::{Aggregate, Function, Syntax};
use crate::limits::{EXPRESSION_DEPTH, EXPRESSION_PARTS};

/// Each function's name, with the fewest and the most operands that it takes.
const FUNCTIONS: [(&str, Function, usize, usize); 18] = [
    ("ABS", Function::Abs, 1, 1),
    ("ROUND", Function::Round, 1, 2),
    ("TRUNC", Function::Trunc, 1, 2),
    ("MOD", Function::Mod, 2, 2),
    ("IF", Function::If, 3, 3),
    ("UPPER", Function::Upper, 1, 1),
    ("LOWER", Function::Lower, 1, 1),
    ("TRIM", Function::Trim, 1, 1),
    ("SUBSTR", Function::Substr, 2, 3),
    ("LENGTH", Function::Length, 1, 1),
    ("YEAR", Function::Year, 1, 1),
    ("MONTH", Function::Month, 1, 1),
    ("DAY", Function::Day, 1, 1),
    ("DIGITS", Function::Digits, 2, 2),
    ("TODAY", Function::Today, 0, 0),
    ("DATE", Function::Date, 1, 1),
    ("NUMBER", Function::Number, 1, 1),
    ("TEXT", Function::Text, 1, 1),
];

const AGGREGATES: [(&str, Aggregate); 5] = [
    ("SUM", Aggregate::Sum),
    ("COUNT", Aggregate::Count),
    ("MIN", Aggregate::Min),
    ("MAX", Aggregate::Max),
    ("AVG", Aggregate::Average),
];

/// The binary operators, with how tightly each binds. Of two that start alike, the longer is first.
const OPERATORS: [(&str, u8, Function); 15] = [
    ("OR", 1, Function::Or),
    ("AND", 2, Function::And),
    ("<=", COMPARISON, Function::Compare([true, true, false])),
    (">=", COMPARISON, Function::Compare([false, true, true])),
    ("<>", COMPARISON, Function::Compare([true, false, true])),
    ("!=", COMPARISON, Function::Compare([true, false, true])),
    ("==", COMPARISON, Function::Compare([false, true, false])),
    ("=", COMPARISON, Function::Compare([false, true, false])),
    ("<", COMPARISON, Function::Compare([true, false, false])),
    (">", COMPARISON, Function::Compare([false, false, true])),
    ("||", 4, Function::Join),
    ("+", 5, Function::Add),
    ("-", 5, Function::Subtract),
    ("*", 6, Function::Multiply),
    ("/", 6, Function::Divide),
];
const COMPARISON: u8 = 3;
const SIGN: u8 = 7;

impl Syntax {
    /// Parses an expression, or says what is wrong with it and where.
    pub fn parse(text: &str) -> Result<Syntax, String> {
        let mut parser = ExpressionParser { rest: text.trim(), depth: 0, parts: 0 };
        let syntax = parser.expression(0)?;
        match parser.rest {
            "" => Ok(syntax),
            rest if rest.starts_with(is_name_character) => {
                Err(parser.expected("an operator") + "; put a name that has blanks in [brackets], and text in 'quotes'")
            }
            _ => Err(parser.expected("an operator")),
        }
    }
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || "_#@$£§".contains(character)
}

struct ExpressionParser<'t> {
    /// What is still to be read, with no blanks before it.
    rest: &'t str,
    depth: usize,
    parts: usize,
}

impl<'t> ExpressionParser<'t> {
    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("{what} is missing at the end"),
            rest => format!("{what} is missing before {}", quoted(rest)),
        }
    }

    fn advance(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn word_length(&self) -> usize {
        self.rest.find(|character| !is_name_character(character)).unwrap_or(self.rest.len())
    }

    /// Passes a symbol, or a whole word in any letter case, if it is next.
    fn eat(&mut self, token: &str) -> bool {
        let is_next = match token.starts_with(is_name_character) {
            true => self.rest[..self.word_length()].eq_ignore_ascii_case(token),
            false => self.rest.starts_with(token),
        };
        is_next && !self.advance(token.len()).is_empty()
    }

    fn require(&mut self, token: &str) -> Result<(), String> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{}`", token.to_lowercase()))) }
    }

    fn count_part(&mut self) -> Result<(), String> {
        self.parts += 1;
        if self.parts > EXPRESSION_PARTS {
            Err(format!("it has more than the limit of {EXPRESSION_PARTS} parts"))
        } else {
            Ok(())
        }
    }

    /// An expression whose operators bind more tightly than `floor`.
    fn expression(&mut self, floor: u8) -> Result<Syntax, String> {
        self.depth += 1;
        if self.depth > EXPRESSION_DEPTH {
            return Err(format!("it is nested past the limit of {EXPRESSION_DEPTH} levels"));
        }
        let mut left = self.operand()?;
        loop {
            self.count_part()?;
            if let Some(&(_, power, function)) =
                OPERATORS.iter().find(|(token, power, _)| *power > floor && self.eat(token))
            {
                left = Syntax::Call(function, vec![left, self.expression(power)?]);
            } else if let Some((function, negated, others)) = if floor < COMPARISON { self.test()? } else { None } {
                let test = Syntax::Call(function, [left].into_iter().chain(others).collect());
                left = if negated { Syntax::Call(Function::Not, vec![test]) } else { test };
            } else {
                self.depth -= 1;
                return Ok(left);
            }
        }
    }

    /// `is [not] blank`, `[not] in`, `[not] between` or `[not] like`: the test, its negation and its other operands.
    fn test(&mut self) -> Result<Option<(Function, bool, Vec<Syntax>)>, String> {
        let is = self.eat("IS");
        let negated = self.eat("NOT");
        let (function, operands) = if is {
            if !self.eat("NULL") {
                self.require("BLANK")?;
            }
            (Function::IsBlank, Vec::new())
        } else if self.eat("IN") {
            self.require("(")?;
            (Function::In, self.list()?)
        } else if self.eat("BETWEEN") {
            let low = self.expression(COMPARISON)?;
            self.require("AND")?;
            (Function::Between, vec![low, self.expression(COMPARISON)?])
        } else if self.eat("LIKE") {
            (Function::Like, vec![self.expression(COMPARISON)?])
        } else {
            return if negated { Err(self.expected("`in`, `between` or `like`")) } else { Ok(None) };
        };
        Ok(Some((function, negated, operands)))
    }

    /// The expressions up to a closing bracket.
    fn list(&mut self) -> Result<Vec<Syntax>, String> {
        let mut items = Vec::new();
        while !self.eat(")") {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            items.push(self.expression(0)?);
        }
        Ok(items)
    }

    fn operand(&mut self) -> Result<Syntax, String> {
        if self.eat("NOT") {
            return Ok(Syntax::Call(Function::Not, vec![self.expression(COMPARISON - 1)?]));
        } else if self.eat("-") {
            return Ok(Syntax::Call(Function::Negate, vec![self.expression(SIGN)?]));
        } else if self.eat("+") {
            return self.expression(SIGN);
        } else if self.eat("(") {
            return self.expression(0).and_then(|inner| self.require(")").map(|()| inner));
        }
        match self.rest.chars().next() {
            Some('[') => self.enclosed(']').map(Syntax::Name),
            Some(quote @ ('\'' | '"')) => self.enclosed(quote).map(|text| Syntax::Text(composed(&text).into_owned())),
            Some('0'..='9' | '.') => self.number(),
            Some('‘' | '’' | '“' | '”') => Err("it has a curly quote: use a straight one".to_owned()),
            Some(first) if is_name_character(first) => self.name_or_call(),
            _ => Err(self.expected("a value")),
        }
    }

    /// What stands before `close`, which is doubled to stand for itself.
    fn enclosed(&mut self, close: char) -> Result<String, String> {
        let mut text = String::new();
        let mut rest = &self.rest[1..];
        loop {
            let (piece, after) = rest.split_once(close).ok_or_else(|| format!("a closing {close} is missing"))?;
            text.push_str(piece);
            let Some(after) = after.strip_prefix(close) else {
                self.rest = after.trim_start();
                return Ok(text);
            };
            text.push(close);
            rest = after;
        }
    }

    fn number(&mut self) -> Result<Syntax, String> {
        let digits = self.advance(self.rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(self.rest.len()));
        // Unquoted, a date would be two subtractions.
        if let ([_, _, _, _], [b'-', b'0'..=b'1', b'0'..=b'9', b'-', b'0'..=b'3', ..]) =
            (digits.as_bytes(), self.rest.as_bytes())
        {
            return Err("a date needs quotes, as in '2026-12-21'".to_owned());
        }
        let number = Some(digits).filter(|digits| digits.len() < 100).and_then(|digits| digits.parse().ok());
        number.map(Syntax::Number).ok_or_else(|| format!("{} is not a number", quoted(digits)))
    }

    fn name_or_call(&mut self) -> Result<Syntax, String> {
        let name = self.advance(self.word_length());
        let upper = name.to_uppercase();
        if !self.eat("(") {
            return Ok(match upper.as_str() {
                "TRUE" | "FALSE" => Syntax::Truth(upper == "TRUE"),
                _ => Syntax::Name(name.to_owned()),
            });
        }
        let is_star = upper == "COUNT" && self.eat("*");
        let mut operands = if is_star { self.require(")").map(|()| Vec::new())? } else { self.list()? };
        let check = |fewest: usize, most: usize, given: usize| match (fewest..=most).contains(&given) {
            true => Ok(()),
            false if fewest == most => Err(format!("{name}() takes {most} in its brackets, not {given}")),
            false => Err(format!("{name}() takes {fewest} or {most} in its brackets, not {given}")),
        };
        if let Some(&(_, aggregate)) = AGGREGATES.iter().find(|(known, _)| *known == upper) {
            check(usize::from(aggregate != Aggregate::Count), 1, operands.len())?;
            return Ok(Syntax::Aggregate(aggregate, operands.pop().map(Box::new)));
        }
        let Some(&(_, function, fewest, most)) = FUNCTIONS.iter().find(|(known, ..)| *known == upper) else {
            let known = FUNCTIONS.iter().map(|function| function.0).chain(AGGREGATES.map(|aggregate| aggregate.0));
            return Err(format!("there is no function {name}(){}", suggestion(name, known).to_lowercase()));
        };
        check(fewest, most, operands.len()).map(|()| Syntax::Call(function, operands))
    }
}
