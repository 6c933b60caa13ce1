//! The memory budget: work waits for it, shares it, and never passes it.

use std::process::Command;
use std::{fs, thread};

use serde_json::json;

use crate::harness::{Service, Setup, lines, run, wait_until};
use crate::peers::printer::Printer;
use crate::pictures::{store_letterhead, submit_letter};
use crate::writers::{attach, define, documents, page_numbers, reason_once_held, submit_bulky, tell};

const MIB: u64 = 1 << 20;

#[test]
#[cfg(target_os = "linux")]
fn the_budget_follows_the_limit_of_the_process_and_can_be_set() {
    let budget = |setup: Setup| setup.start().metric("memory_budget_bytes") / MIB;
    // Four fifths of what the limit has beyond 256 MiB, less a quarter of that for the caches.
    assert_eq!(budget(Setup::new().after("ulimit -v 1048576")), 460);
    assert_eq!(budget(Setup::new().after("ulimit -d 786432")), 307);
    assert_eq!(budget(Setup::new().after("ulimit -v 1048576").args(["--max-memory", "64M"])), 48);
}

#[test]
fn what_can_never_fit_is_refused_or_held_for_want_of_memory_and_is_not_called_damaged() {
    let service = Setup::new().args(["--max-memory", "16M"]).start().with_list();
    let admin = &service.admin;
    store_letterhead(admin, 3_600);
    let letter = submit_letter(admin, "");
    let plain = admin.submit("", &lines(["a"]));
    admin.get(&format!("/spooled-files/{letter}/content?to=png")).send().problem(413, "MiB of memory");
    admin.get(&format!("/spooled-files/{plain}/content?to=png&resolution=300")).send().problem(413, "MiB of memory");

    define(admin, "W", json!({"destination": "folder:out", "to": "pcl"}));
    let reason = reason_once_held(admin, &letter);
    assert!(reason.contains("MiB of memory") && !reason.contains("damaged"), "{reason}");
    admin.wait_for_status(&plain, "gone");
    assert_eq!(documents(&service.output_root().join("out")).len(), 1);
}

#[test]
fn a_picture_that_cannot_be_drawn_holds_a_file_only_under_absolute_fidelity() {
    let Service { admin, .. } = &Service::start();
    admin.put("/resources/HEAD.png").body(&b"\x89PNG\r\n\x1A\nand no more"[..]).send().expect(201);
    let absolute = submit_letter(admin, "FIDELITY(*ABSOLUTE)");
    let content = submit_letter(admin, "");
    define(admin, "W", json!({"destination": "folder:out", "to": "pdf"}));
    assert!(reason_once_held(admin, &absolute).contains("HEAD.PNG"));
    admin.wait_for_status(&content, "gone");

    // The held file can still be looked at, but a run that asks for the same is refused.
    let download = admin.get(&format!("/spooled-files/{absolute}/content?to=pdf")).send().expect(200);
    assert!(download.header("greenbar-warning").contains("HEAD.PNG"));
    let render = admin.post("/render?printer_file=LIST&to=pdf").body(lines(["a"]));
    render.query("attrs", "DEVTYPE(*AFPDS) FRONTOVL(HEAD) FIDELITY(*ABSOLUTE)").send().problem(422, "HEAD.PNG");
}

#[test]
fn a_writer_holds_no_memory_while_its_printer_takes_nothing() {
    // The caches are too small for the picture, so the writer needs a grant for as long as it has the page.
    let service = Setup::new().args(["--max-memory", "48M"]).start().with_list();
    let admin = &service.admin;
    store_letterhead(admin, 2_700);
    let letter = submit_letter(admin, "SAVE(*YES)");
    let printer = Printer::on();
    define(admin, "W", json!({"destination": printer.destination(), "to": "pdf"}));
    let job = printer.accept();
    wait_until("the page to be read", || service.metric("pages_read_total") >= 2);
    wait_until("the memory to be given back", || service.metric("memory_granted_bytes") == 0);
    assert_eq!(admin.status(&letter), "writing");

    let whole = admin.get(&format!("/spooled-files/{letter}/content?to=pdf")).send().expect(200).text();
    assert!(job.rest() == whole, "the printer got another document");
    admin.wait_for_status(&letter, "saved");
}

#[test]
fn a_writer_that_needs_a_grant_for_each_page_still_stops_at_a_page_end() {
    let service = Setup::new().args(["--max-memory", "48M"]).start().with_list();
    let admin = &service.admin;
    store_letterhead(admin, 2_700);
    submit_bulky(admin, "DEVTYPE(*AFPDS) FRONTOVL(HEAD)");
    let printer = Printer::on();
    attach(admin, &printer, json!({}));
    let mut job = printer.accept();
    let first = job.pages(1);
    tell(admin, "hold", json!({"when": "pageend"}));
    wait_until("the writer to hear that it is to stop", || service.log().contains("ending a document early"));
    let printed = page_numbers(&(first + &job.rest()));
    assert!(printed.len() < 10 && printed.iter().copied().eq(1..=printed.len() as u64), "{printed:?}");
}

/// The mean of a PNG's blue, less that of its red.
fn blueness(png: &[u8]) -> f64 {
    let picture = image::load_from_memory(png).unwrap().into_rgb8();
    let difference: f64 = picture.pixels().map(|pixel| f64::from(pixel[2]) - f64::from(pixel[0])).sum();
    difference / f64::from(picture.width() * picture.height())
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs ImageMagick"]
fn under_a_gibibyte_sixteen_downloads_and_eight_writers_all_have_their_letterhead() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("head.jpg");
    let a4 = "-size 4961x7016 -depth 8 xc:#8090ff -units PixelsPerInch -density 600";
    run(Command::new("convert").args(a4.split(' ')).arg(&path));
    let jpeg = fs::read(&path).unwrap();
    let has_jpeg = |pdf: &[u8]| pdf.windows(jpeg.len()).any(|bytes| bytes == jpeg);

    for limit in ["ulimit -v 1048576", "ulimit -d 1048576"] {
        let service = Setup::new().after(limit).start().with_list();
        let admin = &service.admin;
        admin.put("/resources/HEAD.jpg").body(jpeg.clone()).send().expect(201);
        let kept = submit_letter(admin, "HOLD(*YES)");
        let printed = [(); 8].map(|()| submit_letter(admin, "FIDELITY(*ABSOLUTE)"));
        let download = |to: &str| admin.get(&format!("/spooled-files/{kept}/content?to={to}")).send().expect(200);
        thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| assert!(has_jpeg(&download("pdf").bytes)));
                scope.spawn(|| assert!(blueness(&download("png").bytes) > 100.0));
            }
            for (number, to) in ["pdf", "pcl"].repeat(4).into_iter().enumerate() {
                define(admin, &format!("W{number}"), json!({"destination": format!("folder:{to}"), "to": to}));
            }
        });
        printed.iter().for_each(|id| admin.wait_for_status(id, "gone"));
        let written = |to: &str| {
            let entries = fs::read_dir(service.output_root().join(to)).into_iter().flatten();
            entries.map(|entry| fs::read(entry.unwrap().path()).unwrap()).collect::<Vec<_>>()
        };
        let pdfs = written("pdf");
        let pcls = written("pcl");
        assert_eq!(pdfs.len() + pcls.len(), 8);
        assert!(pdfs.iter().all(|pdf| has_jpeg(pdf)));
        let starts_a_raster = |bytes: &[u8]| bytes == b"\x1B*r1A";
        assert!(pcls.iter().all(|pcl| pcl.windows(5).any(starts_a_raster)));
    }
}
