//! How much of a page is marked.

use greenbar_fonts::Typesetter;
use greenbar_page::{Figure, Length, Page, Point, Rect, Shown};

/// The rectangle around a page's text, rules and fills. Pictures are left out: their edges are mostly blank.
pub(super) fn bounds(page: &Page, typesetter: &mut Typesetter) -> Option<Rect> {
    let mut corners: Option<(Point, Point)> = None;
    let mut include = |rect: Rect| {
        let (near, far) = corners.get_or_insert((Point { x: rect.x, y: rect.y }, rect.far_corner()));
        *near = Point { x: near.x.min(rect.x), y: near.y.min(rect.y) };
        *far = Point { x: far.x.max(rect.x + rect.width), y: far.y.max(rect.y + rect.height) };
    };
    for run in page.runs.iter().filter(|run| run.text.len > 0) {
        let style = page.style(run);
        let text = page.str(run.text);
        let marked = if style.underline { text } else { text.trim_ascii_start() };
        if style.shown != Shown::AsText && !marked.is_empty() {
            let blanks = &text[..text.len() - marked.len()];
            let [x, width] = [blanks, marked].map(|part| match part {
                "" => Length::ZERO,
                part => typesetter.width(part, style, &page.resources),
            });
            // From the top of the capitals to the foot of the descenders.
            let em = style.font.height;
            include(Rect { x, y: -em * 7 / 10, width, height: em * 9 / 10 }.placed(style.rotation, run.at));
        }
    }
    for graphic in &page.graphics {
        match &graphic.figure {
            Figure::Fill { rects, .. } => rects.iter().copied().for_each(&mut include),
            Figure::Rule(rule) => include(rule.rect(page.setup.grid)),
            Figure::Picture(_) => {}
        }
    }
    corners.map(|(near, far)| Rect::between(near, far))
}
