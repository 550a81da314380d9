//! Animation, cameras, films and world.dat, from the command line.

use std::io::Cursor;

use glam::{DAffine3, DVec3};
use image::codecs::{gif::GifDecoder, png::PngDecoder};
use image::{AnimationDecoder, Frame};
use rastrum_formats::{Memory, ReadOptions, read_model, write_model};
use rastrum_scene::{Camera, Content, FieldOfView, Key, Node, NodeAnimation, Track, Vec3Curve};

use crate::workshop::*;

const VIEW: &str = "--size 48x32 --look modern --aa off --shading unlit";

/// A folder with `a.dat`: a square that moves two units right in one second, and cameras before it and far behind it.
fn workshop() -> Workshop {
    let mut scene = read_model("a.obj", SQUARE.as_bytes(), &Memory::new(), &ReadOptions::default()).unwrap().scene;
    let keys = [0.0, 1.0].map(|time| Key::new(time, DVec3::X * 2.0 * time, Vec3Curve::Linear));
    let position = Track::new(keys.into(), false).unwrap();
    scene.nodes[0].animation = Some(Box::new(NodeAnimation { position, ..NodeAnimation::at_rest(DAffine3::IDENTITY) }));
    let camera = Content::Camera(Camera::new(FieldOfView::Horizontal(1.5)));
    let placed = |z: f64| Node { transform: DAffine3::from_translation(DVec3::Z * z), ..Node::new("", camera.clone()) };
    scene.nodes.extend([4.0, -9.0].map(placed));
    let workshop = Workshop::new();
    workshop.write("a.dat", write_model("a.dat", &scene).unwrap().bytes);
    workshop
}

#[test]
fn time_and_camera_choose_what_is_seen() {
    let workshop = workshop();
    let facts = workshop.run("info a.dat --json --time 0.25").json();
    assert_eq!((facts["duration"].as_f64(), facts["bounds"]["max"][0].as_f64()), (Some(1.0), Some(1.5)));
    workshop.run("render a.dat --camera nobody -o a.png").assert_fails(2, &["nobody", "camera 1"]);
    Outcome::of(workshop.command("render a.dat -o a.png --look modern --camera").arg("camera 1"))
        .assert_says(&["outside the view"]);

    workshop.run("convert a.dat still.dat --time 0.5").quiet_success();
    assert_eq!(workshop.render(&format!("still.dat {VIEW}")), workshop.render(&format!("a.dat --time 0.5 {VIEW}")));
    workshop.run("convert square.obj a.xyz").assert_fails(2, &["a.xyz", "dat"]);
    workshop.run("convert demo:rastrum b.dat").assert_says(&["warning", "cannot hold"]);
}

#[test]
fn every_kind_of_film_holds_the_frames_that_render_draws() {
    let workshop = workshop();
    let stills = [0.25, 0.5, 0.75].map(|time| workshop.render(&format!("a.dat --time {time} {VIEW}")));
    assert_ne!(stills[0], stills[1]);
    let shoot = |out: &str| {
        workshop.run(&format!("render a.dat --frames 1..3 --fps 4 {VIEW} -o {out}")).quiet_success().to_vec()
    };
    let file = |name: &str| (shoot(name), Cursor::new(workshop.read(name))).1;
    let gif = GifDecoder::new(file("a.gif")).unwrap().into_frames();
    for frames in [gif, PngDecoder::new(file("a.png")).unwrap().apng().unwrap().into_frames()] {
        let frames = frames.collect_frames().unwrap();
        assert!(frames.iter().all(|frame| std::time::Duration::from(frame.delay()).as_millis() == 250));
        assert!(frames.into_iter().map(Frame::into_buffer).eq(stills.clone()));
    }
    shoot("f%02d.png");
    assert_eq!(decode(&workshop.read("f03.png")), stills[2]);

    let (y4m, header) = (shoot("-"), "YUV4MPEG2 W48 H32 F4:1 Ip A1:1 C444\nFRAME\n");
    assert!(y4m.starts_with(header.as_bytes()) && y4m.len() == header.len() + 2 * 6 + 3 * 3 * 48 * 32);
    // The square is 204 in each channel.
    assert_eq!([0, 1, 2].map(|plane| y4m[header.len() + (plane * 32 + 16) * 48 + 26]), [191, 128, 128]);
    workshop.run("render a.dat --frames 0..1 -o a.jpg").assert_fails(2, &["{frame}"]);
}

#[test]
fn a_film_lasts_the_animation_or_one_turn() {
    let workshop = workshop();
    workshop.run(&format!("render a.dat --fps 2 {VIEW} -o a{{frame}}.png")).quiet_success();
    workshop.run(&format!("render square.obj --turntable --fps 1 {VIEW} -o b%d.png")).quiet_success();
    assert_eq!(
        workshop.listing()[1..8],
        ["a0000.png", "a0001.png", "a0002.png", "b0.png", "b1.png", "b2.png", "b3.png"]
    );
    assert_ne!(workshop.read("b0.png"), workshop.read("b1.png"));
}

#[test]
fn a_gif_that_is_too_fast_to_play_gets_a_warning() {
    let workshop = workshop();
    workshop.run(&format!("render a.dat {VIEW} --frames 0..1 --fps 50 -o a.gif")).quiet_success();
    workshop.run(&format!("render a.dat {VIEW} --frames 0..1 --fps 60 -o a.gif")).assert_says(&["warning", "--fps"]);
}
