//! Animation, cameras, films and world.dat, from the command line.

use std::io::Cursor;

use glam::{DAffine3, DVec3};
use image::codecs::{gif::GifDecoder, png::PngDecoder};
use image::{AnimationDecoder, Frame};
use rastrum_formats::{Memory, ReadOptions, read_model, write_model};
use rastrum_scene::{Camera, Content, FieldOfView, Key, Node, NodeAnimation, Track, Vec3Curve};

use crate::support::fixtures::SQUARE;
use crate::support::outcome::Outcome;
use crate::support::pictures::decode;
use crate::support::test_dir::TestDir;

const VIEW: &str = "--size 48x32 --look modern --aa off --shading unlit";

/// A folder with `a.dat`: a square that moves two units right in one second, and cameras before it and far behind it.
fn dir_with_animation() -> TestDir {
    let mut scene = read_model("a.obj", SQUARE.as_bytes(), &Memory::new(), &ReadOptions::default()).unwrap().scene;
    let keys = [0.0, 1.0].map(|time| Key::new(time, DVec3::X * 2.0 * time, Vec3Curve::Linear));
    let position = Track::new(keys.into(), false).unwrap();
    scene.nodes[0].animation = Some(Box::new(NodeAnimation { position, ..NodeAnimation::at_rest(DAffine3::IDENTITY) }));
    let camera = Content::Camera(Box::new(Camera::new(FieldOfView::Horizontal(1.5))));
    let placed = |z: f64| Node { transform: DAffine3::from_translation(DVec3::Z * z), ..Node::new("", camera.clone()) };
    scene.nodes.extend([4.0, -9.0].map(placed));
    let dir = TestDir::new();
    dir.write("a.dat", write_model("a.dat", &scene).unwrap().bytes);
    dir
}

#[test]
fn time_and_camera_choose_what_is_seen() {
    let dir = dir_with_animation();
    let facts = dir.run("info a.dat --json --time 0.25").json();
    assert_eq!(facts["duration"], 1.0);
    assert_eq!(facts["bounds"]["max"][0], 1.5);
    dir.run("render a.dat --camera nobody -o a.png").assert_fails(2, &["nobody", "camera 1"]);
    Outcome::of(dir.command("render a.dat -o a.png --look modern --camera").arg("camera 1"))
        .assert_says(&["outside the view"]);

    dir.run("convert a.dat still.dat --time 0.5").quiet_success();
    assert_eq!(dir.render(&format!("still.dat {VIEW}")), dir.render(&format!("a.dat --time 0.5 {VIEW}")));
    dir.run("convert square.obj a.xyz").assert_fails(2, &["a.xyz", "dat"]);
    dir.run("convert demo:rastrum b.dat").assert_says(&["warning", "cannot hold"]);
}

#[test]
fn every_kind_of_film_holds_the_frames_that_render_draws() {
    let dir = dir_with_animation();
    let stills = [0.25, 0.5, 0.75].map(|time| dir.render(&format!("a.dat --time {time} {VIEW}")));
    assert_ne!(stills[0], stills[1]);
    let record =
        |out: &str| dir.run(&format!("render a.dat --frames 1..3 --fps 4 {VIEW} -o {out}")).quiet_success().to_vec();
    let file = |name: &str| {
        record(name);
        Cursor::new(dir.read(name))
    };
    let gif = GifDecoder::new(file("a.gif")).unwrap().into_frames();
    let apng = PngDecoder::new(file("a.png")).unwrap().apng().unwrap().into_frames();
    for frames in [gif, apng] {
        let frames = frames.collect_frames().unwrap();
        assert!(frames.iter().all(|frame| std::time::Duration::from(frame.delay()).as_millis() == 250));
        assert!(frames.into_iter().map(Frame::into_buffer).eq(stills.clone()));
    }
    record("f%02d.png");
    assert_eq!(decode(&dir.read("f03.png")), stills[2]);

    let y4m = record("-");
    let header = b"YUV4MPEG2 W48 H32 F4:1 Ip A1:1 C444 XCOLORRANGE=LIMITED\n";
    let frame_marker = b"FRAME\n";
    let plane_bytes = 48 * 32;
    assert_eq!(y4m.len(), header.len() + 3 * (frame_marker.len() + 3 * plane_bytes));
    let planes = y4m.strip_prefix(header).unwrap().strip_prefix(frame_marker).unwrap();
    // The square is 204 in each channel.
    let on_square = 16 * 48 + 26;
    assert_eq!([0, 1, 2].map(|plane| planes[plane * plane_bytes + on_square]), [191, 128, 128]);
    dir.run("render a.dat --frames 0..1 -o a.jpg").assert_fails(2, &["{frame}"]);
}

#[test]
fn a_film_lasts_the_animation_or_one_turn() {
    let dir = dir_with_animation();
    dir.run(&format!("render a.dat --fps 2 {VIEW} -o a{{frame}}.png")).quiet_success();
    dir.run(&format!("render square.obj --turntable --fps 1 {VIEW} -o b%d.png")).quiet_success();
    assert_eq!(dir.listing()[1..8], ["a0000.png", "a0001.png", "a0002.png", "b0.png", "b1.png", "b2.png", "b3.png"]);
    assert_ne!(dir.read("b0.png"), dir.read("b1.png"));
}

#[test]
fn a_gif_that_is_too_fast_to_play_gets_a_warning() {
    let dir = dir_with_animation();
    dir.run(&format!("render a.dat {VIEW} --frames 0..1 --fps 50 -o a.gif")).quiet_success();
    dir.run(&format!("render a.dat {VIEW} --frames 0..1 --fps 60 -o a.gif")).assert_says(&["warning", "--fps"]);
}

#[test]
fn a_loop_does_not_end_with_its_first_frame() {
    let dir = TestDir::new();
    let mut scene = rastrum::Scene::new();
    let ball = scene.add_shape(&rastrum::Shape::new(rastrum::Mesh::sphere(1.0, 8)).unwrap(), [0.0; 3]).unwrap();
    let hop = rastrum::Track::linear([(0.0, [0.0; 3]), (0.5, [0.0, 2.0, 0.0]), (1.0, [0.0; 3])]);
    scene.animate(ball, &rastrum::Animation::new().position(hop)).unwrap();
    scene.save(dir.path("hop.glb")).unwrap();
    dir.run("render hop.glb --fps 10 --size 48 -o hop.gif").quiet_success();
    assert_eq!(GifDecoder::new(Cursor::new(dir.read("hop.gif"))).unwrap().into_frames().count(), 10);
}
