//! The viewer on Sway: in a window, and in foot, which is a terminal with sixel graphics.

use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use image::RgbaImage;

use crate::support::fixtures::CUBE;
use crate::support::outcome::Outcome;
use crate::support::pictures::decode;
use crate::support::process::{Running, eventually, program};
use crate::support::test_dir::TestDir;

const SWAY_CONFIG: &str = "output * resolution 1280x720\ndefault_border none\nxwayland disable\n";
/// The first row of pixels that no overlay reaches.
const BELOW_OVERLAY: u32 = 80;

/// Sway refuses to run as root, so then it runs as this user and group.
const NOBODY: u32 = 65_534;

struct Sway {
    compositor: Running,
    dir: TestDir,
}

impl Sway {
    fn start() -> Self {
        let dir = TestDir::new();
        dir.write("cube.plg", CUBE);
        dir.write("config", SWAY_CONFIG);
        let mut command = dir.tool("sway");
        command.args(["--config", "config"]).env("XDG_RUNTIME_DIR", dir.root()).stderr(Stdio::null());
        command.env("WLR_BACKENDS", "headless").env("WLR_RENDERER", "pixman").env("WLR_LIBINPUT_NO_DEVICES", "1");
        if rustix::process::geteuid().is_root() {
            std::os::unix::fs::chown(dir.root(), Some(NOBODY), Some(NOBODY)).unwrap();
            command.uid(NOBODY).gid(NOBODY);
        }
        let compositor = Running(command.spawn().expect("Sway is not installed"));
        eventually("Sway's socket", || dir.path("wayland-1").exists().then_some(()));
        Self { compositor, dir }
    }

    fn client(&self, mut command: Command) -> Command {
        command.env("XDG_RUNTIME_DIR", self.dir.root()).env("WAYLAND_DISPLAY", "wayland-1").env_remove("DISPLAY");
        command
    }

    #[track_caller]
    fn wait_for(&self, what: &str, test: impl Fn(&RgbaImage) -> bool) {
        eventually(what, || {
            let screenshot = Outcome::of(self.client(self.dir.tool("grim")).args(["-l", "0", "-"]));
            (screenshot.status == Some(0) && test(&decode(&screenshot.stdout))).then_some(())
        });
    }

    /// Types Q until `program` ends. The keyboard exists only while it is typed on, so a client may miss a key.
    fn quit(&self, program: &mut Running) {
        eventually("the program to end", || {
            Outcome::of(self.client(self.dir.tool("wtype")).args(["-s", "300", "q", "-s", "100"]));
            program.0.try_wait().unwrap()
        });
        program.assert_exits_cleanly();
    }
}

#[test]
#[ignore = "needs Sway, grim and wtype"]
fn a_wayland_window_shows_what_render_draws_and_takes_keys() {
    let sway = Sway::start();
    let expected = sway.dir.render("cube.plg --size 1280x720");
    let mut viewer = Running(sway.client(sway.dir.command("cube.plg")).spawn().unwrap());
    let skipped_rows = BELOW_OVERLAY as usize;
    sway.wait_for("the cube", |shot| {
        shot.rows().flatten().skip(1280 * skipped_rows).eq(expected.rows().flatten().skip(1280 * skipped_rows))
    });
    sway.quit(&mut viewer);
}

#[test]
#[ignore = "needs Sway and grim"]
fn the_loss_of_the_compositor_is_reported_once() {
    let mut sway = Sway::start();
    let mut command = sway.client(sway.dir.command("cube.plg --background red"));
    let mut viewer = Running(command.stderr(Stdio::piped()).spawn().unwrap());
    sway.wait_for("the window", |shot| shot[(1200, 600)].0 == [255, 0, 0, 255]);
    sway.compositor.0.kill().unwrap();
    viewer.assert_reports_lost_display();
}

#[test]
#[ignore = "needs Sway, grim, wtype and foot"]
fn foot_shows_sixel_across_its_whole_width() {
    let sway = Sway::start();
    let mut foot = sway.client(sway.dir.tool("foot"));
    foot.args(["env", "-u", "WAYLAND_DISPLAY"]).arg(program()).args(["cube.plg", "--background", "red"]);
    let mut terminal = Running(foot.env("LC_ALL", "C.UTF-8").stderr(Stdio::null()).spawn().unwrap());
    sway.wait_for("a dithered cube on red", |shot| {
        // Half blocks would change colour only from one cell to the next.
        let changes = (500..780).filter(|&x| shot[(x, 400)] != shot[(x + 1, 400)]).count();
        shot[(1250, 600)].0 == [255, 0, 0, 255] && changes > 70
    });
    sway.quit(&mut terminal);
}
