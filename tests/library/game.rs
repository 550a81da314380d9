//! Games on a headless screen, and the making of their sounds.

use rastrum::game::{Button, Effect, Event, Fit, Input, Key, Music, Note, Screen, Script, Wave};
use rastrum::{ErrorKind, Picture};

const BLACK: [u8; 4] = [0, 0, 0, 255];
const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
/// One note, and two seconds.
const XMI: &[u8] = b"FORM\0\0\0\x15XMIDEVNT\0\0\0\x09\x90\x45\x7F\x78\x78\x78\xFF\x2F\0";

fn headless(width: u32, height: u32, script: Script) -> Screen {
    Screen::options().size(width, height).headless(script).open().unwrap()
}

/// A `#` for each frame of the script in which `test` holds, and a dot for each other.
fn timeline(script: &Script, test: impl Fn(&Input) -> bool) -> String {
    let mut screen = headless(1, 1, script.clone());
    let mut marks = String::new();
    while screen.next_frame().unwrap().is_some() {
        marks.push(if test(screen.input()) { '#' } else { '.' });
    }
    marks
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: rastrum::Result<T>, kind: ErrorKind, part: &str) {
    let error = outcome.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(part), "{error:?}");
}

#[test]
fn keys_are_held_and_pressed_in_the_frames_that_the_script_says() {
    let built = Script::new(10).hold('W', 1..4).hold('w', 2..6).press('w', 7).press('w', 8).hold(Key::Down, 5..99);
    let parsed = "frames=10 W=1..4 w=2..6 w=7 w=8 down=5..99".parse().unwrap();
    for script in [built, parsed] {
        assert_eq!(timeline(&script, |input| input.is_held('w')), ".#####.##.");
        assert_eq!(timeline(&script, |input| input.was_pressed(Key::Character('W'))), ".#.....##.");
        assert_eq!(timeline(&script, |input| input.axis(Key::Down, 'w') == 1.0), ".####.....");
        assert_eq!(timeline(&script, |input| input.axis(Key::Down, 'w') == -1.0), "......#..#");
    }
}

#[test]
fn a_tap_within_a_frame_counts_and_losing_the_focus_releases_keys() {
    let tap = Script::new(3).event(Event::Pressed(Key::Up), 1).event(Event::Released(Key::Up), 1);
    assert_eq!(timeline(&tap, |input| input.is_held(Key::Up)), ".#.");
    let lost = Script::new(4).hold(Key::Up, 0..4).event(Event::FocusLost, 2);
    assert_eq!(timeline(&lost, |input| input.is_held(Key::Up)), "##..");
}

#[test]
fn the_mouse_is_reported_in_the_pictures_pixels() {
    let script = Script::new(3)
        .event(Event::Pointer([0.0, 0.0]), 1)
        .event(Event::Pointer([30.0, 20.0]), 1)
        .event(Event::Button(Button::Right, true), 1)
        .event(Event::Wheel(2.0), 1);
    assert_eq!(timeline(&script, |input| input.was_clicked(Button::Right)), ".#.");
    assert_eq!(timeline(&script, |input| input.is_button_held(Button::Right)), ".##");
    assert_eq!(timeline(&script, |input| input.wheel() == 2.0 && input.pointer_motion() == [30.0, 20.0]), ".#.");

    let mut screen = headless(80, 40, script);
    screen.next_frame().unwrap();
    assert_eq!(screen.input().pointer(), None);
    // It is enlarged four times, between bars of 20 pixels.
    screen.show(&Picture::new(10, 10).unwrap()).unwrap();
    screen.next_frame().unwrap();
    assert_eq!(screen.input().pointer(), Some([2.5, 5.0]));
}

#[test]
fn a_closed_screen_stays_closed() {
    let mut screen = headless(1, 1, Script::new(9).step(0.5).event(Event::Closed, 2));
    assert_eq!([(); 4].map(|()| screen.next_frame().unwrap()), [Some(0.5), Some(0.5), None, None]);
    let mut screen = headless(1, 1, Script::new(9));
    screen.close();
    assert_eq!(screen.next_frame().unwrap(), None);
}

#[test]
fn each_fit_scales_with_sharp_pixels() {
    let cases = [
        (Fit::Contain, ["..rrbb..", "..rrbb..", "..bbrr..", "..bbrr.."]),
        (Fit::FourByThree, [".rrbbb..", ".rrbbb..", ".bbrrr..", ".bbrrr.."]),
        (Fit::Stretch, ["rrrrbbbb", "rrrrbbbb", "bbbbrrrr", "bbbbrrrr"]),
    ];
    let mut screen = headless(8, 4, Script::new(1));
    assert_eq!(screen.screenshot().unwrap().pixels(), [BLACK; 32]);
    for (fit, rows) in cases {
        screen.set_fit(fit);
        screen.show_pixels(2, 2, &[RED, BLUE, BLUE, [255, 0, 0, 0]]).unwrap();
        let color = |mark| match mark {
            'r' => RED,
            'b' => BLUE,
            _ => BLACK,
        };
        assert_eq!(
            screen.screenshot().unwrap().pixels(),
            rows.concat().chars().map(color).collect::<Vec<_>>(),
            "{fit:?}"
        );
    }
}

#[test]
fn a_caption_lies_over_the_picture_until_it_is_removed() {
    let mut screen = headless(40, 30, Script::new(1));
    for (caption, has_letters) in [("Hi", true), ("", false)] {
        screen.set_caption(caption);
        screen.show_pixels(1, 1, &[RED]).unwrap();
        assert_eq!(screen.screenshot().unwrap().pixels().contains(&[255; 4]), has_letters);
    }
}

#[test]
fn the_last_frame_is_saved_whether_the_script_or_the_game_ends_the_run() {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("last.png");
    for (frames_played, last_frame) in [(9, 4), (3, 2)] {
        let mut screen = headless(1, 1, Script::new(5).save(&path));
        for frame in 0..frames_played {
            if screen.next_frame().unwrap().is_some() {
                screen.show_pixels(1, 1, &[[frame, 0, 0, 255]]).unwrap();
            }
        }
        drop(screen);
        assert_eq!(Picture::open(&path).unwrap().pixels(), [[last_frame, 0, 0, 255]]);
    }
}

#[test]
fn impossible_screens_and_scripts_are_refused() {
    let open = |script| Screen::options().headless(script).open();
    assert_refused(Screen::open("", 0, 10), ErrorKind::Usage, "");
    for step in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(open(Script::new(1).step(step)), ErrorKind::Usage, "step");
    }
    assert_refused(open(Script::new(1).save("frame.xyz")), ErrorKind::Usage, "extension");
    assert_refused(open(Script::new(1).save("no/such/folder/{frame}.png")), ErrorKind::Output, "cannot be written");
    for word in ["up", "frames=-1", "step=x", "sideways=1", "up=5..5", "up=1..x"] {
        assert_refused(word.parse::<Script>(), ErrorKind::Usage, word);
    }
    let mut screen = open(Script::new(1)).unwrap();
    assert_refused(screen.show_pixels(2, 2, &[RED]), ErrorKind::Usage, "4 pixels, not 1");
    assert_refused(screen.show_pixels(0, 0, &[]), ErrorKind::Usage, "");
    assert_refused(screen.next_frame_on_event(f64::NAN), ErrorKind::Usage, "NaN");
}

/// The samples of a 16-bit effect, after its WAV file's header.
fn samples(effect: &Effect) -> Vec<i16> {
    effect.to_wav()[44..].as_chunks().0.iter().map(|&bytes| i16::from_le_bytes(bytes)).collect()
}

fn count_cycles(samples: &[i16]) -> usize {
    samples.windows(2).filter(|pair| pair[0] >= 0 && pair[1] < 0).count()
}

#[test]
fn tones_have_whole_cycles_and_sweeps_slide_and_fade() {
    for wave in [Wave::Sine, Wave::Triangle, Wave::Sawtooth] {
        let tone = Effect::tone(wave, 100.0, 0.252).unwrap();
        assert_eq!((tone.seconds(), count_cycles(&samples(&tone))), (0.25, 25), "{wave:?}");
    }
    // The halves average 150 and 250 hertz.
    let sweep = samples(&Effect::sweep(Wave::Square, 100.0, 300.0, 1.0).unwrap());
    let (first, second) = sweep.split_at(22_050);
    assert_eq!([count_cycles(first), count_cycles(second)], [75, 125]);
    assert_eq!([sweep[0], sweep[22_050].abs(), sweep[44_099]], [8192, 4096, 0]);
    // A quarter of the 2,000 steps between random levels go down through zero.
    let noise = samples(&Effect::tone(Wave::Noise, 1000.0, 1.0).unwrap());
    assert!((430..570).contains(&count_cycles(&noise)), "{}", count_cycles(&noise));
}

#[test]
fn sounds_are_read_from_files_and_the_wrong_kind_is_named() {
    let dir = tempfile::tempdir().unwrap();
    let wav = dir.path().join("a.wav");
    let xmi = dir.path().join("a.xmi");
    std::fs::write(&wav, Effect::from_samples(4, 2, [1, 2, 3, 4]).unwrap().to_wav()).unwrap();
    std::fs::write(&xmi, XMI).unwrap();
    assert_eq!(Effect::open(&wav).unwrap().seconds(), 0.5);
    assert_eq!(Music::open(&xmi).unwrap().seconds(), 2.0);
    assert_eq!(Music::all_from_bytes(&[XMI, b"\0", XMI].concat()).unwrap().len(), 2);
    assert_refused(Music::open(&wav), ErrorKind::Input, "a.wav: this is sampled sound");
    assert_refused(Effect::open(&xmi), ErrorKind::Input, "a.xmi: this is music");
    assert_refused(Music::open("absent.mid"), ErrorKind::Input, "absent.mid");
    assert_refused(Effect::from_bytes(b"hello"), ErrorKind::Input, "not a MIDI");
}

#[test]
fn impossible_sounds_are_refused() {
    let note = Note::new(60, 0.0, 1.0);
    let bad_notes = [
        (Note::new(128, 0.0, 1.0), "key"),
        (Note::new(60, 1.0, 1.0), "start"),
        (Note::new(60, 0.0, f64::NAN), "last"),
        (note.instrument(128), "instrument"),
        (note.velocity(0), "velocity"),
        (note.pan(2.0), "pan"),
        (note.drum().pan(1.0), "note 1: all drums"),
    ];
    for (bad, part) in bad_notes {
        assert_refused(Music::from_notes(&[note.drum(), bad], 1.0), ErrorKind::Usage, part);
    }
    let orchestra: Vec<_> = (0..16).map(|program| note.instrument(program)).collect();
    assert!(Music::from_notes(&orchestra[..15], 1.0).is_ok());
    assert_refused(Music::from_notes(&orchestra, 1.0), ErrorKind::Usage, "at most 15");
    assert_refused(Music::from_notes(&[], 0.0), ErrorKind::Usage, "0 seconds");
    assert_refused(Effect::from_samples(0, 1, [0]), ErrorKind::Usage, "rate");
    assert_refused(Effect::from_samples(8000, 0, [0]), ErrorKind::Usage, "channels");
    assert_refused(Effect::from_samples(8000, 2, [0]), ErrorKind::Usage, "even");
    assert_refused(Effect::tone(Wave::Sine, f64::NAN, 1.0), ErrorKind::Usage, "hertz");
    assert_refused(Effect::sweep(Wave::Sine, 1.0, 2.0, 1e9), ErrorKind::Usage, "seconds");
}
