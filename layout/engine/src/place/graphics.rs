//! BOX, LINE, DFNLIN and the keywords that place pictures.

use greenbar_dds::{
    DdsAxis, DdsGridRule, DdsPicture, DrawnLine, Frame, Keyword, KeywordAction, Mapping, Pad, Parameter, Thickness,
};
use greenbar_input::{Error, WarningTopic};
use greenbar_page::{Axis, Figure, Fit, Graphic, GridRule, Length, Picture, Point, Rect, Size};

use super::{CurrentWrite, color};
use crate::finish::turn_against_page;
use crate::keyword_groups::{controls_sheet, has_no_step, marks_page, moves_paper, prepares_field, sets_appearance};
use crate::paginator::PageProgress;
use crate::resources;

impl CurrentWrite<'_, '_, '_> {
    /// Carries out a keyword if it is one that draws.
    pub(super) fn draw(&mut self, keyword: &Keyword) -> Result<(), Error> {
        match &keyword.action {
            KeywordAction::Box(frame) => self.draw_box(keyword, frame),
            KeywordAction::Line(line) => self.draw_line(keyword, line),
            KeywordAction::GridRule(rule) => self.draw_rule(keyword, *rule),
            KeywordAction::Picture(picture) => self.draw_picture(keyword, picture),
            KeywordAction::Unsupported => {
                let fault = format!("{} is not supported, as it needs IBM's own binary resources", keyword.name);
                self.resources.report_shortfall(fault, "it is ignored", self.warnings)
            }
            moves_paper!()
            | sets_appearance!()
            | controls_sheet!()
            | marks_page!()
            | prepares_field!()
            | has_no_step!() => Ok(()),
        }
    }

    fn draw_box(&mut self, keyword: &Keyword, frame: &Frame) -> Result<(), Error> {
        let outer = Rect::between(self.point(keyword, &frame.corners[0])?, self.point(keyword, &frame.corners[1])?);
        let thickness = self.thickness(keyword, &frame.thickness)?;
        if let Some(shade) = frame.shade {
            self.fill(keyword, vec![outer], color::tint(color::ink(shade.color), shade.coverage))?;
        }
        let far = outer.far_corner();
        let width = thickness.min(outer.width);
        let height = thickness.min(outer.height);
        let sides = vec![
            Rect { height, ..outer },
            Rect { y: far.y - height, height, ..outer },
            Rect { width, ..outer },
            Rect { x: far.x - width, width, ..outer },
        ];
        self.fill(keyword, sides, color::ink(frame.color))
    }

    fn draw_line(&mut self, keyword: &Keyword, line: &DrawnLine) -> Result<(), Error> {
        let Point { x, y } = self.point(keyword, &line.start)?;
        let length = self.length(keyword, &line.length)?;
        let thickness = self.thickness(keyword, &line.thickness)?;
        let pad = if line.pad == Pad::Before { thickness } else { Length::ZERO };
        let rect = match line.direction {
            DdsAxis::Horizontal => Rect { x, y: y - pad, width: length, height: thickness },
            DdsAxis::Vertical => Rect { x: x - pad, y, width: thickness, height: length },
        };
        self.fill(keyword, vec![rect], color::ink(line.color))
    }

    fn thickness(&self, keyword: &Keyword, thickness: &Parameter<Thickness>) -> Result<Length, Error> {
        Ok(Length(self.parameter(keyword, thickness)?.units(self.prepared.layout.unit)))
    }

    fn fill(&mut self, keyword: &Keyword, mut rects: Vec<Rect>, color: greenbar_page::Color) -> Result<(), Error> {
        self.reach(PageProgress::Used)?;
        rects.retain(|rect| rect.width > Length::ZERO && rect.height > Length::ZERO);
        if !rects.iter().all(|rect| self.is_on_page(rect.far_corner())) {
            self.warn_off_page(keyword);
        }
        if !rects.is_empty() {
            self.add_figure(Figure::Fill { rects, color })?;
        }
        Ok(())
    }

    /// A rule is drawn as the paper passes it, so what lies above the current line is lost. The rest is on this page
    /// whatever later records do.
    fn draw_rule(&mut self, keyword: &Keyword, rule: DdsGridRule) -> Result<(), Error> {
        self.reach(PageProgress::Used)?;
        let setup = self.paginator.page.setup;
        let current = self.paginator.carriage.line;
        let lines = (setup.size.height.0 / setup.grid.line_height.0) as u16;
        let columns = (setup.size.width.0 / setup.grid.column_width.0) as u16;
        let line = rule.line.max(current);
        let column = rule.position;
        let (axis, wanted, room) = match rule.direction {
            DdsAxis::Horizontal => {
                let room = if line <= lines { (columns + 1).saturating_sub(column) } else { 0 };
                (Axis::Horizontal, if rule.line < current { 0 } else { rule.length }, room)
            }
            DdsAxis::Vertical => {
                let room = if column <= columns + 1 { (lines + 1).saturating_sub(line) } else { 0 };
                (Axis::Vertical, (rule.line + rule.length).saturating_sub(line), room)
            }
        };
        if wanted < rule.length {
            self.warn(WarningTopic::RuleLost, keyword, || {
                format!("loses what lies above line {current}, which the paper has reached")
            });
        }
        if room < wanted {
            self.warn_off_page(keyword);
        }
        if wanted.min(room) > 0 {
            self.add_figure(Figure::Rule(GridRule { axis, line, column, cells: wanted.min(room) }))?;
        }
        Ok(())
    }

    fn draw_picture(&mut self, keyword: &Keyword, picture: &DdsPicture) -> Result<(), Error> {
        self.reach(PageProgress::Used)?;
        let name = self.object_name(&picture.name);
        let Some(file) = self.resources.picture(keyword.name.as_str(), &name, self.warnings)? else { return Ok(()) };
        let size = match &picture.size {
            Some(size) => {
                Some(Size { width: self.length(keyword, &size.width)?, height: self.length(keyword, &size.height)? })
            }
            None => None,
        };
        let picture = Picture {
            at: self.point(keyword, &picture.at)?,
            size: size.filter(|size| size.width > Length::ZERO && size.height > Length::ZERO),
            fit: match self.parameter(keyword, &picture.mapping)? {
                Mapping::Position | Mapping::PositionAndTrim => Fit::TopLeft,
                Mapping::ScaleToFit => Fit::Contain,
                Mapping::CenterAndTrim => Fit::Centre,
                Mapping::ScaleToFill => Fit::Stretch,
            },
            turn: turn_against_page(&self.paginator.page),
            rotation: self.rotation(keyword, &picture.rotation)?,
            resource: resources::attach(&mut self.paginator.page, &file)?,
        };
        if !self.is_on_page(picture.at) {
            self.warn_off_page(keyword);
        }
        self.add_figure(Figure::Picture(picture))
    }

    pub(super) fn add_figure(&mut self, figure: Figure) -> Result<(), Error> {
        self.paginator.draw(Graphic { write: self.counters.writes, figure })
    }

    pub(super) fn is_on_page(&self, Point { x, y }: Point) -> bool {
        let size = self.paginator.page.setup.size;
        (Length::ZERO..=size.width).contains(&x) && (Length::ZERO..=size.height).contains(&y)
    }

    fn warn_off_page(&mut self, keyword: &Keyword) {
        self.warn(WarningTopic::OffPage, keyword, || "runs off the page: check PAGESIZE and UOM".to_owned());
    }
}
