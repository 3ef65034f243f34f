//! Opens the example windows and checks their pixels. `scripts/test` gives them a display.

use std::process::{Child, Command, Stdio};

use d3d9_blend::image::{self, RgbImage};

use crate::common::assert_says;

/// `cargo test` builds the examples beside the test binaries' folder.
fn example(name: &str) -> Command {
    let deps = std::env::current_exe().unwrap();
    Command::new(deps.ancestors().nth(2).unwrap().join("examples").join(name))
}

fn screenshot(name: &str, keys: &str) -> RgbImage {
    let file = tempfile::Builder::new().suffix(".png").tempfile().unwrap();
    let mut command = example(name);
    command.args(["--frames", "3", "--press", keys, "--screenshot"]).arg(file.path());
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_says(String::from_utf8_lossy(&output.stdout), &["Esc"]);
    let picture = image::open(file.path()).unwrap().to_rgb8();
    assert_eq!(picture.dimensions(), (960, 720));
    picture
}

/// The share of pixels that differ by more than rounding.
fn difference(a: &RgbImage, b: &RgbImage) -> f32 {
    let differs =
        |(a, b): &(&image::Rgb<u8>, &image::Rgb<u8>)| (0..3).any(|at| a[at].abs_diff(b[at]) > 6);
    a.pixels().zip(b.pixels()).filter(differs).count() as f32 / a.pixels().len() as f32
}

/// The rows of the gallery whose fifth cell has the mark of the shader.
fn marked_rows(gallery: &RgbImage) -> Vec<u32> {
    (0..15)
        .filter(|row| gallery[(140 + 62 * 4 + 5, 160 + 37 * row + 5)].0 == [0xff, 0xa0, 0x20])
        .collect()
}

#[test]
#[ignore = "needs a display"]
fn the_gallery_marks_the_cells_that_take_the_shader_and_follows_its_keys() {
    let [standard, native] = ["", "p"].map(|keys| screenshot("gallery", keys));
    assert_eq!(marked_rows(&standard), [11, 12]);
    assert_eq!(marked_rows(&native), []);
    assert!(difference(&standard, &native) < 0.02);
    assert_eq!(marked_rows(&screenshot("gallery", "a")), [10, 11, 12]);
    for keys in ["o", "f"] {
        assert!(difference(&standard, &screenshot("gallery", keys)) > 0.05, "{keys}");
    }
}

#[test]
#[ignore = "needs a display"]
fn the_room_looks_the_same_in_one_pass_and_different_without_its_light() {
    let [multipass, single, unlit] = ["", "s", "2"].map(|keys| screenshot("light_map", keys));
    assert!(difference(&multipass, &single) < 0.01);
    assert!(difference(&multipass, &unlit) > 0.3);
    assert!((0.005..0.1).contains(&difference(&multipass, &screenshot("light_map", "r"))));
}

#[test]
#[ignore = "needs a display"]
fn the_embedded_fountains_brighten_and_darken_by_their_factors() {
    let brightness = |pixel: &image::Rgb<u8>| pixel.0.map(i32::from).iter().sum::<i32>();
    let brightened = |picture: RgbImage| {
        [0, 1, 2].map(|third| {
            let pixels = picture.enumerate_pixels().filter(|(x, ..)| x / 320 == third);
            pixels.map(|(.., pixel)| brightness(pixel) - brightness(&picture[(0, 0)])).sum::<i32>()
                > 0
        })
    };
    assert_eq!(brightened(screenshot("embed", "")), [true, true, false]);
    assert_eq!(brightened(screenshot("embed", "m")), [false, true, true]);
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
#[ignore = "needs a display"]
fn the_windows_survive_resizing_and_being_hidden() {
    for name in ["gallery", "light_map", "embed"] {
        let mut running = Running(example(name).stdout(Stdio::null()).spawn().unwrap());
        let pid = running.0.id();
        let script = format!(
            "30 xdotool search --sync --all --onlyvisible --pid {pid} --name d3d9 windowsize 1 1 sleep 0.3 \
             windowsize 1100 333 sleep 0.3 windowunmap sleep 0.3 windowmap sleep 0.3 \
             windowsize 500 900 sleep 1"
        );
        assert!(Command::new("timeout").args(script.split(' ')).status().unwrap().success());
        assert_eq!(running.0.try_wait().unwrap(), None, "{name} has ended");
    }
}
