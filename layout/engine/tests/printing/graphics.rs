//! Absolute placement, boxes, lines, rules and pictures.

use greenbar_dds::LibraryObject;
use greenbar_layout_testing::{Case, CaseOutput, case, case_with, mils, stream};
use greenbar_page::{Figure, Fit, Picture};

/// The filled rectangles of the first page as down, across, height and width, in thousandths of an inch.
fn fills(printed: &CaseOutput) -> Vec<[i32; 4]> {
    let rects = printed.pages[0].graphics.iter().flat_map(|graphic| match &graphic.figure {
        Figure::Fill { rects, .. } => rects.clone(),
        _ => Vec::new(),
    });
    rects.map(|rect| [rect.y, rect.x, rect.height, rect.width].map(mils)).collect()
}

#[test]
fn position_places_the_baseline_and_the_nearest_cell() {
    let printed = case("R ONE \n *NONE : 'a' POSITION(1.52 2.04)").print("ONE");
    assert_eq!((printed.at("a"), printed.places()), ((1520, 2040), vec!["1.9.21 a".to_owned()]));
}

#[test]
fn position_can_come_from_the_record_in_centimetres_inside_the_margins() {
    let file = case_with("UOM(*CM) FRONTMGN(2.54 1.27)", "R ONE \n DOWN 5S3 P \n V 1A : POSITION(&DOWN 2.54)");
    assert_eq!(file.print(r#"ONE {"DOWN": 5.08, "V": "a"}"#).at("a"), (3000, 1500));
    assert!(file.refusal(stream(r#"ONE {"DOWN": 99}"#)).contains("field DOWN"));
}

#[test]
fn only_endpage_ends_a_page_of_absolute_records() {
    let file = case("R ONE \n ?10 : ENDPAGE \n *NONE : 'a' POSITION(1 1)");
    assert_eq!(file.print("ONE \n ONE 10 \n ONE \n ONE 10").pages.len(), 2);
}

#[test]
fn a_boxs_stroke_lies_inside_its_corners() {
    let mut sides = fills(&case("R ONE : BOX(3 4 1 2 0.1)").print("ONE"));
    sides.sort_unstable();
    assert_eq!(
        sides,
        [[1000, 2000, 100, 2000], [1000, 2000, 2000, 100], [1000, 3900, 2000, 100], [2900, 2000, 100, 2000]]
    );
}

#[test]
fn a_lines_thickness_lies_on_one_side() {
    let file = case("R ONE : LINE(1 1 2 *HRZ 0.1) LINE(1 1 2 *HRZ 0.1 *TOP) LINE(1 1 2 *VRT *WIDE *LEFT)");
    assert_eq!(fills(&file.print("ONE")), [[1000, 1000, 100, 2000], [900, 1000, 100, 2000], [1000, 975, 2000, 25]]);
}

#[test]
fn what_runs_off_the_page_is_named() {
    case("R ONE : LINE(1 10 9 *HRZ 0.1)").print("ONE \n ONE").warns("LINE in ONE");
}

#[test]
fn rules_stay_pending_and_meet_at_the_corners() {
    let file = case(
        "R FRAME : DFNLIN(*HRZ 1 1 6) DFNLIN(*HRZ 4 1 6) DFNLIN(*VRT 2 1 3) DFNLIN(*VRT 2 4 3) DFNLIN(*VRT 2 7 3)
         R ROW : SPACEB(1)
         @2 : 'ab'",
    );
    assert_eq!(file.print("FRAME \n ROW \n ROW").text(), "┌──┬──┐\n│ab│  │\n│ab│  │\n└──┴──┘");
}

#[test]
fn a_skip_cuts_the_part_of_a_rule_that_it_passes() {
    let printed = case("R FRAME : SKIPB(3) DFNLIN(*VRT 1 1 4) DFNLIN(*HRZ 1 1 5)").print("FRAME");
    assert_eq!(printed.text(), "\n\n│\n│");
    assert!(printed.warnings[0].contains("DFNLIN"));
}

fn with_logo(mut case: Case) -> Case {
    let bytes = include_bytes!("../../../../examples/invoice/LOGO.png")[..].into();
    case.library.push(LibraryObject { library: None, file_name: "logo.png".into(), bytes });
    case
}

fn pictures(printed: &CaseOutput, page: usize) -> Vec<Picture> {
    let figures = printed.pages[page].graphics.iter().map(|graphic| &graphic.figure);
    figures.filter_map(|figure| if let Figure::Picture(picture) = figure { Some(*picture) } else { None }).collect()
}

#[test]
fn pagseg_gives_height_first_and_afprsc_width_first() {
    let source = "R ONE : PAGSEG(LOGO 1 2 (*SIZE 1 3)) AFPRSC('logo.png' *JFIF 4 2 (*SIZE 1 3) (*MAPOPT *ST))";
    let printed = with_logo(case(source)).print("ONE");
    let placed = pictures(&printed, 0);
    let geometry =
        |at: usize| [placed[at].at.y, placed[at].size.unwrap().height, placed[at].size.unwrap().width].map(mils);
    assert_eq!([geometry(0), geometry(1)], [[1000, 1000, 3000], [4000, 3000, 1000]]);
    assert_eq!((placed[1].fit, printed.pages[0].resources.len()), (Fit::Contain, 1));
}

#[test]
fn a_missing_overlay_is_a_warning_unless_fidelity_is_absolute() {
    let source = "R ONE : OVERLAY(FORM1 0 0)";
    case(source).print("ONE \n ONE").warns("FORM1");
    assert!(case_with("FIDELITY(*ABSOLUTE)", source).refusal(stream("ONE")).contains("FORM1"));
}

#[test]
fn front_and_back_overlays_go_on_their_own_sides() {
    let attributes = "DUPLEX(*YES) FRONTOVL(LOGO 1 1) BACKOVL(*NONE)";
    let printed = with_logo(case_with(attributes, "R ONE : ENDPAGE \n @1,1 : 'a'")).print("ONE \n ONE \n ONE");
    assert_eq!([0, 1, 2].map(|page| pictures(&printed, page).len()), [1, 0, 1]);
}

#[test]
fn what_needs_ibms_own_resources_is_named() {
    case("R ONE : GDF(CHARTS SALES 1 1 2 2 0)").print("ONE").warns("GDF");
    case("R ONE : INVMMAP(MAP1) \n @1 : 'a'").print("ONE").warns("INVMMAP");
}
