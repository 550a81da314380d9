//! The state machines of WLD worlds. Every expected position is worked out from the commands' definitions.

use glam::DVec3;

use crate::real_files::{corpus, open};
use crate::*;

/// Reads a world that has an object `a` at the origin, and then `statements`, which `;` separates.
fn load(statements: &str) -> Loaded {
    let files =
        Memory::new().with("t.plg", "t 3 1\n0 0 1\n1 0 0\n0 1 0\n1 3 0 1 2").with("f.fig", "name=s; rot=0,90,0;");
    let text = format!("object a=t\n{}", statements.replace(';', "\n"));
    let loaded = read_model("a.wld", text.as_bytes(), &files, &ReadOptions::default()).unwrap();
    assert_sound(&loaded.scene);
    loaded
}

/// A world with one machine that runs at every tick, and whose first state is called `s`.
fn machine(lines: &str) -> Scene {
    load(&format!("animation 100; state s; {lines}")).scene
}

/// Where a point of the last node called `name` is at `time`. Both points are in the file's axes.
fn locate(scene: &Scene, name: &str, point: DVec3, time: f64) -> DVec3 {
    let node = scene.nodes.iter().rposition(|node| node.name == name).unwrap();
    let flip = DVec3::new(1.0, 1.0, -1.0);
    scene.pose(time).world[node].transform_point3(point * flip) * flip
}

#[track_caller]
fn assert_at(scene: &Scene, time: f64, expected: [f64; 3]) {
    let found = locate(scene, "a", DVec3::ZERO, time);
    assert!(found.abs_diff_eq(expected.into(), 1e-5), "{found} at {time} s");
}

/// Asserts the degrees by which the node called `name` has turned about y.
#[track_caller]
fn assert_pan(scene: &Scene, name: &str, time: f64, degrees: f64) {
    let found = locate(scene, name, DVec3::Z, time) - locate(scene, name, DVec3::ZERO, time);
    let (sin, cos) = degrees.to_radians().sin_cos();
    assert!(found.abs_diff_eq(DVec3::new(sin, 0.0, cos), 1e-5), "{found} at {time} s");
}

#[test]
fn step_moves_by_the_second_in_the_parents_frame() {
    let scene = load("segment p=x 0,90,0 0,5,0; attach a p; animation 60; state s; do a=step(x,x,10 x,20,x)").scene;
    assert_at(&scene, 0.0, [0.0, 5.0, 0.0]);
    assert_at(&scene, 2.5, [25.0, 5.0, 0.0]);
    assert_pan(&scene, "a", 2.5, 140.0);
}

#[test]
fn a_steady_spin_takes_few_keys_and_never_ends() {
    let scene = machine("do a=step(x,x,x 0,-40,0)");
    assert_eq!(scene.duration, 9.0);
    assert!(scene.nodes[0].animation.as_ref().unwrap().rotation.keys().len() <= 5);
    assert_pan(&scene, "a", 9e6 + 1.0, -40.0);
    assert_pan(&machine("do a=step(x,x,x 0,7,0)"), "a", 36_010.0, 70.0);
    assert_pan(&machine("do a=step(x,x,x 0,.008,0)"), "a", 1000.0, 8.0);
}

#[test]
fn several_angles_change_together_as_euler_angles() {
    let scene = machine("do a=step(x,x,x 10,20,0)");
    for time in [1.234_f64, 3.0, 7.77] {
        let tilt = (10.0 * time).to_radians();
        let pan = (20.0 * time).to_radians();
        let expected = DVec3::new(tilt.cos() * pan.sin(), -tilt.sin(), tilt.cos() * pan.cos());
        assert!(locate(&scene, "a", DVec3::Z, time).abs_diff_eq(expected, 3e-4), "{time}");
    }
}

#[test]
fn abstep_moves_by_the_run_and_a_slow_machine_holds_between_runs() {
    let scene = load("animation 2; state s; do a=abstep(3,0,0 0,10,0)").scene;
    assert_at(&scene, 0.499, [0.0; 3]);
    assert_at(&scene, 1.7, [9.0, 0.0, 0.0]);
    assert_pan(&scene, "a", 1.7, 30.0);
    assert_at(&machine("do a=abstep(1,0,0)"), 2.0, [120.0, 0.0, 0.0]);
}

#[test]
fn a_run_moves_for_five_thirds_of_a_second_at_most() {
    assert_at(&load("animation .25; state s; do a=step(3,0,0)").scene, 9.0, [10.0, 0.0, 0.0]);
}

#[test]
fn moveto_sets_what_is_given_at_once() {
    let scene = machine("position a 1,2,3; do timer(2) [exit]; do a=moveto(x,7,X x,45,x)");
    assert_at(&scene, 1.995, [1.0, 2.0, 3.0]);
    assert_at(&scene, 1e6, [1.0, 7.0, 3.0]);
    assert_pan(&scene, "a", 2.0, 45.0);
    assert_eq!(scene.duration, 2.0);
}

#[test]
fn gravity_follows_a_parabola_and_restarts_with_its_state() {
    // It lands after 4 seconds, and is clamped a tick later.
    let scene = machine("do a=gravity(x,20,x x,-10,x); do a=poslimit(x,0,x x,x,x) [state=s]");
    assert_at(&scene, 1.0, [0.0, 15.0, 0.0]);
    assert_at(&scene, 2.0, [0.0, 20.0, 0.0]);
    assert_eq!(scene.duration, 241.0 / 60.0);
    assert_at(&scene, 241.0 + 1.001, [0.0, 15.0, 0.0]);
}

#[test]
fn poslimit_clamps_only_the_first_coordinate_outside() {
    let scene = machine("position a 9,9,9; do a=poslimit(x,x,x 1,2,3) [state=end]; state end");
    assert_at(&scene, 1.0, [1.0, 9.0, 9.0]);
}

#[test]
fn rotlimit_sees_the_angles_as_the_file_gave_them() {
    let lines = "do a=step(x,x,x x,10,x); do a=rotlimit(x,x,x x,300,x)";
    let scene = machine(&format!("rotate a 0,270,0; {lines}"));
    assert_pan(&scene, "a", 1.0, 280.0);
    assert_pan(&scene, "a", 50.0, 300.0);
    assert_pan(&machine(&format!("rotate a 0,-90,0; {lines}")), "a", 10.0, 10.0);
    assert_pan(&machine("figure g=f; do g.s=step(x,x,x x,10,x)"), "g.s", 1.0, 100.0);
}

#[test]
fn postest_sees_the_world_position_that_another_machine_changes() {
    let carrier = "segment p=x; attach a p; animation 60; state s; do p=step(10,0,0)";
    let rider = "animation 60; state s; do a=postest(30,x,x x,x,x) [exit] []; do a=moveto(x,1,x)";
    let scene = load(&format!("{carrier}; {rider}")).scene;
    assert_at(&scene, 2.9, [29.0, 0.0, 0.0]);
    assert_at(&scene, 3.0, [30.0, 1.0, 0.0]);
}

#[test]
fn rottest_does_not_clamp() {
    let scene = machine("do a=step(x,x,x x,60,x); do a=rottest(x,0,x x,30,x) [state=end]; state end");
    assert_pan(&scene, "a", 5.0, 31.0);
}

#[test]
fn timers_restart_only_from_another_state_and_a_lead_in_plays_once() {
    let scene = machine(
        "do a=step(0,1,0); do timer(5) [state=s] [state=out]
         state out; do a=step(2,0,0); do timer(3) [] [state=back]
         state back; do a=step(-6,0,0); do timer(1) [] [state=out]",
    );
    assert_eq!(scene.duration, 9.0);
    assert_at(&scene, 2.0, [0.0, 2.0, 0.0]);
    assert_at(&scene, 8.5, [3.0, 5.0, 0.0]);
    assert_at(&scene, 5.0 + 4e6 + 2.0, [4.0, 5.0, 0.0]);
}

#[test]
fn machines_share_variables_and_every_condition_must_hold() {
    let scene = machine(
        "IF(Go=1 stop = 0) a = STEP (1,0,0)
         animation 60; state s; do timer(2) [] [state=t go=1]; state t; do timer(3) [exit]; do set[stop=-1]",
    );
    assert_at(&scene, 2.0, [0.0; 3]);
    assert_at(&scene, 99.0, [3.0, 0.0, 0.0]);
}

#[test]
fn separate_machines_each_keep_their_own_period() {
    let scene = machine("object b=t; do a=step(x,x,x 0,360,0); animation 60; state s; do b=step(x,x,x 0,3,0)");
    assert_eq!(scene.duration, 120.0);
    assert_pan(&scene, "a", 1210.25, 90.0);
    assert_pan(&scene, "b", 1210.0, 30.0);
}

#[test]
fn motion_that_never_repeats_starts_over_after_twenty_minutes() {
    let scene = machine("do a=step(1,0,0)");
    assert_eq!(scene.duration, 60.0);
    assert_at(&scene, 1199.0, [1199.0, 0.0, 0.0]);
    assert_at(&scene, 1207.0, [7.0, 0.0, 0.0]);
}

#[test]
fn userep_forces_a_level_and_hands_the_choice_back() {
    let scene = machine(
        "addrep a=t 1,1,1 0,0,0 0,0,0 40; do a=userep(0); do timer(1) [] [state=coarse]
         state coarse; do a=userep(2); do timer(1) [] [state=fine]
         state fine; do a=userep(1); do timer(1) [] [state=s]",
    );
    let shown = |time| {
        let pose = scene.pose(time);
        let visible = scene.nodes.iter().enumerate().filter(|(index, _)| !pose.is_hidden(*index));
        visible.flat_map(|(_, node)| node.content.meshes()).collect::<Vec<_>>()
    };
    for start in [0.0, 3000.0] {
        assert_eq!([0.5, 1.5, 2.5].map(|time| shown(start + time)), [vec![0, 1], vec![0], vec![1]]);
    }
}

#[test]
fn a_waiting_machine_gets_its_visitor_or_its_click_after_a_second() {
    for wait in ["sensor(5,5,5 6,6,6)", "a=selected(1)"] {
        // The same test would abort the ride, if the visitor did not keep away while it moves.
        let scene = machine(&format!(
            "do {wait} [exit] [state=board]; state board; do a=attach(1) [state=go]
             state go; do a=step(60,0,0); do {wait} [] [state=end]; state end"
        ));
        assert_at(&scene, 1.0, [0.0; 3]);
        assert_at(&scene, 11.0, [598.0, 0.0, 0.0]);
    }
}

#[test]
fn no_click_aborts_a_ride_that_is_slow_or_that_waited_for_something_else() {
    let ride =
        "state s; if (go=1) set [state=go]; state go; do a=selected(1) [] [state=end]; do a=step(1,0,0); state end";
    let scene = load(&format!("animation 1; state s; do timer(5) [] [go=1]; animation 1; {ride}")).scene;
    assert_at(&scene, 15.0, [10.0, 0.0, 0.0]);
}

#[test]
fn the_visitor_stays_while_a_sensor_keeps_something_moving() {
    assert_at(&machine("do sensor(5,5,5 6,6,6) [exit]; do a=step(60,0,0)"), 11.0, [600.0, 0.0, 0.0]);
}

#[test]
fn a_door_that_opens_for_the_visitor_closes_again() {
    let scene = machine(
        "do sensor() [] [state=open]; state open; do a=moveto(5,0,0) [state=held]
         state held; do sensor() [state=close]; state close; do timer(2) [exit]; do a=moveto(0,0,0) [state=s]",
    );
    assert_at(&scene, 2.0, [5.0, 0.0, 0.0]);
    assert_at(&scene, 3.5, [0.0; 3]);
    assert_at(&scene, 5.0, [5.0, 0.0, 0.0]);
}

#[test]
fn what_is_ignored_is_a_warning_and_the_rest_plays() {
    let cases = [
        ("do a=spin(1)", "\"spin\" is no command"),
        ("do b=step(1,0,0)", "nothing is called \"b\""),
        ("do step(1,0,0)", "step has no target"),
        ("if v=1 set", "lack a ("),
        ("if (v=1 set", "lack a )"),
        ("if (v=on) set", "\"on\" is no integer"),
        ("do set [quit]", "\"quit\" is not of the form"),
        ("do set [state=nowhere]", "\"nowhere\", which is no state"),
        ("do poptext(3) Hold on", "poptext"),
        ("do a=attach(1)", "boards nothing"),
        ("do a=selected(1)", "ignores the viewer"),
        ("do a=userep(2)", "userep"),
        ("do timer(1e99)", "never runs out"),
    ];
    for (line, warning) in cases {
        let Loaded { scene, warnings, .. } = load(&format!("animation 60; state s; {line}; do a=moveto(1,0,0)"));
        assert_eq!(warnings.len(), 1, "{warnings:?}");
        assert_says(&warnings[0], &[warning]);
        assert_at(&scene, 1.0, [1.0, 0.0, 0.0]);
    }
    let warnings = load("state s; do set; animation; do set").warnings;
    assert_says(&warnings.concat(), &["a state that comes before", "it comes before any", "first state"]);
}

#[test]
fn machines_that_move_nothing_leave_a_still_scene() {
    let scene = machine("do a=step(x,x,x x,x,x); do timer(1) [] [state=t]; state t; do set [state=s]");
    assert_eq!(scene.duration, 0.0);
    assert!(scene.nodes.iter().all(|node| node.animation.is_none()));
}

#[test]
fn a_world_too_busy_to_bake_is_cut_short_with_a_warning() {
    let tumbler = "object a=t; animation 60; state s; do a=gravity(1,0,0 1,1,1); do a=step(x,x,x 777.7,1e300,3.1);";
    let Loaded { scene, warnings, .. } = load(&tumbler.repeat(200));
    assert_says(&warnings.concat(), &["too large to play in full"]);
    let animations = scene.nodes.iter().flat_map(|node| &node.animation);
    let keys: usize = animations.map(|tracks| tracks.position.keys().len() + tracks.rotation.keys().len()).sum();
    assert!(keys < 510_000, "{keys}");
    assert_at(&scene, 2.0, [4.0, 2.0, 2.0]);
}

#[test]
fn a_ring_of_parents_does_not_hang_a_position_test() {
    assert_at(&machine("attach a a; do a=postest(x,x,x x,x,x) [exit]; do a=moveto(1,0,0)"), 1.0, [1.0, 0.0, 0.0]);
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn every_ride_of_dizzyland_moves_and_is_still_moving_a_day_later() {
    let scene = open(&corpus("plg/dzzyland/DZZYLAND.WLD")).unwrap().scene;
    for ride in ["cride", "ocarts", "flumecar", "bigcart", "gn", "c1", "wt"] {
        for start in [0.0, 86_400.0] {
            let place = |second: u32| locate(&scene, ride, DVec3::ZERO, start + f64::from(second));
            assert!((1..120).any(|second| place(second).distance(place(0)) > 3000.0), "{ride} from {start} s");
        }
    }
    // The gondola's arm climbs at (0, 1200, -2500) a second from (-55000, 7000, 105000).
    assert!(locate(&scene, "pg", DVec3::ZERO, 10.0).abs_diff_eq(DVec3::new(-55_000.0, 19_000.0, 80_000.0), 1e-3));
    assert!((200.0..600.0).contains(&scene.duration), "{}", scene.duration);
}
