//! `report.html` and `compare.html`, as text and in a browser.

use crate::{command::Scratch, sim::SMALL};
use image::{Rgb, RgbImage};
use std::{fs, os::unix::fs::MetadataExt};
use tcon_bsp::tool::{self, Tool};

const CHROMIUM: Tool = Tool::new(
    &["chromium", "chromium-browser", "google-chrome"],
    "the test of the reports",
    "apt install chromium",
);
const PICTURE: &str = "<script>document.title='ran'&&\"\".png";
const PANEL: &str = "<img src=x onerror=alert(1)>.toml";
const ORANGE: Rgb<u8> = Rgb([255, 128, 0]);

/// Both pages, made from files whose names are markup.
fn pages(scratch: &Scratch) -> [&'static str; 2] {
    RgbImage::from_pixel(32, 18, ORANGE).save(scratch.path(PICTURE)).unwrap();
    scratch.write(PANEL, "format = 1\n[video]\nwidth = 32\nheight = 18\n");
    for command in ["sim --engine model", "compare"] {
        crate::command::exits(0, scratch.command(command).args([PICTURE, "--panel", PANEL]));
    }
    ["out/report.html", "out/compare.html"]
}

#[test]
fn names_stay_text_and_a_page_needs_no_other_file() {
    let scratch = Scratch::new();
    for page in pages(&scratch).map(|page| scratch.text(page)) {
        assert!(!page.contains("<script") && !page.contains("<img src=x"));
        assert!(page.contains("<h1>&lt;script&gt;document.title=&#39;ran&#39;&amp;&amp;&quot;"));
        assert_eq!(page.matches("src=\"").count(), page.matches("src=\"data:image/png").count());
        assert!(!["href=", "url(", "://"].iter().any(|link| page.contains(link)));
    }
}

#[test]
fn a_thousand_frames_make_a_light_page() {
    let scratch = Scratch::new();
    scratch.run(&format!("sim {SMALL} --pattern scrolling-text --frames 1000"));
    let page = scratch.text("out/report.html");
    assert!(page.len() < 150_000, "{}", page.len());
    assert!(page.contains("1000 frames") && page.contains("model engine recorded no pins"));
}

#[test]
#[ignore = "needs chromium"]
fn a_browser_shows_the_pictures_and_the_names_as_text() {
    let scratch = Scratch::new();
    for page in pages(&scratch) {
        let mut chromium = CHROMIUM.command().unwrap();
        chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
        chromium.args(["--disable-background-networking", "--disable-component-update"]);
        chromium.args(["--disable-sync", "--window-size=1200,1400", "--dump-dom"]);
        // Chromium's sandbox does not start as root.
        if fs::metadata(scratch.path(page)).unwrap().uid() == 0 {
            chromium.arg("--no-sandbox");
        }
        chromium.arg(format!("--user-data-dir={}", scratch.path("profile").display()));
        chromium.arg(format!("--screenshot={}", scratch.path("page.png").display()));
        let dom =
            tool::run(chromium.arg(format!("file://{}", scratch.path(page).display()))).unwrap();
        assert!(
            dom.contains("<h1>&lt;script&gt;document.title='ran'&amp;&amp;\"\".png</h1>"),
            "{dom}"
        );
        assert!(
            dom.contains("<title>tcon ")
                && !dom.contains("<script")
                && !dom.contains("<img src=\"x")
        );
        let screenshot = image::open(scratch.path("page.png")).unwrap().to_rgb8();
        let orange = screenshot.pixels().filter(|pixel| pixel.0[..2] == ORANGE.0[..2]).count();
        assert!(orange > 200_000, "{page}: {orange} pixels of the picture were drawn");
        fs::remove_file(scratch.path("page.png")).unwrap();
    }
}
