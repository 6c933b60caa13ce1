//! A PCL job as a list of commands.

const EXIT_LANGUAGE: &[u8] = b"\x1B%-12345X";

pub enum Token<'a> {
    /// A line of PJL, without its `@PJL `.
    Job(&'a str),
    Reset,
    /// A command such as `&lO`, its value, and the data that follows it.
    Command(String, f64, &'a [u8]),
    Byte(u8),
}

pub fn tokens(mut rest: &[u8]) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut in_pjl = false;
    while let Some((&first, after)) = rest.split_first() {
        if let Some(after) = rest.strip_prefix(EXIT_LANGUAGE) {
            rest = after;
            in_pjl = true;
        } else if in_pjl {
            let (line, after) = rest.split_at(rest.iter().position(|&byte| byte == b'\n').expect("a line ends") + 1);
            let line = str::from_utf8(line).unwrap().strip_prefix("@PJL ").expect("a line is PJL").trim_end();
            rest = after;
            in_pjl = line != "ENTER LANGUAGE=PCL";
            tokens.push(Token::Job(line));
        } else if let Some(after) = rest.strip_prefix(b"\x1BE") {
            rest = after;
            tokens.push(Token::Reset);
        } else if first == 0x1B {
            rest = sequence(after, &mut tokens);
        } else {
            rest = after;
            tokens.push(Token::Byte(first));
        }
    }
    tokens
}

/// Reads what follows an escape: a group, then values that each end in a letter, the last of them a capital.
fn sequence<'a>(bytes: &'a [u8], tokens: &mut Vec<Token<'a>>) -> &'a [u8] {
    let (group, mut rest) = bytes.split_at(if bytes[1].is_ascii_lowercase() { 2 } else { 1 });
    loop {
        let length = rest.iter().position(u8::is_ascii_alphabetic).expect("a value ends in a letter");
        let value = str::from_utf8(&rest[..length]).unwrap();
        let letter = rest[length];
        let name = format!("{}{}", str::from_utf8(group).unwrap(), char::from(letter.to_ascii_uppercase()));
        assert!(!(name.starts_with("&a") && value.starts_with(['+', '-'])), "a sign makes {name} a relative move");
        let value: f64 = if value.is_empty() { 0.0 } else { value.parse().unwrap() };
        assert!(value.abs() <= 32_767.0, "{name} has the value {value}");
        let data;
        (data, rest) = rest[length + 1..].split_at(if letter == b'W' { value as usize } else { 0 });
        tokens.push(Token::Command(name, value, data));
        if letter.is_ascii_uppercase() {
            return rest;
        }
    }
}
