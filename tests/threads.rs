//! Renderers and the process's threads. There is one test, so that nothing else starts a thread or holds a lock.

#![cfg(target_os = "linux")]
#![expect(unsafe_code, reason = "the standard library has no fork")]

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;
use std::time::{Duration, Instant};

use rastrum::{Model, Renderer, Settings};

/// The ids of the process's threads, once there are `expected`. The kernel lists a thread for a moment after it has
/// been joined.
#[track_caller]
fn thread_ids(expected: usize) -> BTreeSet<OsString> {
    let start = Instant::now();
    while list_threads().len() > expected && start.elapsed() < Duration::from_secs(5) {
        thread::sleep(Duration::from_millis(1));
    }
    let ids = list_threads();
    assert_eq!(ids.len(), expected);
    ids
}

fn list_threads() -> BTreeSet<OsString> {
    std::fs::read_dir("/proc/self/task").unwrap().map(|task| task.unwrap().file_name()).collect()
}

fn renderer(threads: usize) -> Renderer {
    Renderer::options().threads(threads).build().unwrap()
}

fn open_model() -> Model {
    Model::options().threads(4).open("samples/rastrum.obj").unwrap()
}

fn draw(renderer: &mut Renderer, model: &Model) -> Vec<u8> {
    let picture = renderer.render(model, &Settings::new().size(320, 200)).unwrap();
    assert!(picture.report().blank().is_none());
    picture.bytes().to_vec()
}

/// Whether `check` returns in a forked child, without panicking or hanging.
fn passes_in_child(check: impl FnOnce()) -> bool {
    // SAFETY: the only other threads are the pool's, which handles a fork, and the idle test harness. The child never
    // returns from here.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(120);
            libc::_exit(catch_unwind(AssertUnwindSafe(check)).is_err().into());
        }
        let mut status = 0;
        child > 0 && libc::waitpid(child, &mut status, 0) == child && status == 0
    }
}

fn renderers_and_the_loader_share_threads(model: &Model, expected: &[u8], other_threads: usize) {
    let mut first = renderer(4);
    let with_one_renderer = thread_ids(other_threads + 3);

    let mut second = renderer(3);
    assert_eq!([first.threads(), second.threads()], [4, 3]);
    thread::scope(|scope| {
        scope.spawn(|| assert!(draw(&mut first, model) == expected));
        assert!(draw(&mut second, &open_model()) == expected);
    });
    drop(first);
    assert_eq!(thread_ids(other_threads + 3), with_one_renderer);

    drop(second);
    thread_ids(other_threads);
}

fn renderers_survive_a_fork(model: &Model, expected: &[u8]) {
    let unused = renderer(4);
    assert!(passes_in_child(move || drop(unused)), "dropped in the child");

    let mut inherited = renderer(4);
    draw(&mut inherited, model);
    let draws_on_four_threads = || {
        assert!(draw(&mut inherited, model) == expected);
        thread_ids(4);
    };
    assert!(passes_in_child(draws_on_four_threads), "used in the child");
    assert!(draw(&mut inherited, model) == expected);

    let is_replaced = move || {
        let mut fresh = renderer(4);
        drop(inherited);
        assert!(draw(&mut fresh, model) == expected);
        thread_ids(4);
    };
    assert!(passes_in_child(is_replaced), "replaced in the child");
}

#[test]
fn renderers_share_threads_and_survive_a_fork() {
    let other_threads = list_threads().len();
    let model = open_model();
    let expected = draw(&mut renderer(1), &model);
    renderers_and_the_loader_share_threads(&model, &expected, other_threads);
    renderers_survive_a_fork(&model, &expected);
}
