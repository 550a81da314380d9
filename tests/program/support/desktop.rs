//! The program in a real window, on an X server of its own.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use image::RgbaImage;

use super::pictures::decode;
use super::process::{Running, eventually};

pub struct Desktop {
    pub program: Running,
    /// The id of the program's window.
    window: String,
    /// The value of `DISPLAY`.
    display: String,
    pub server: Running,
}

impl Desktop {
    /// Starts `command`, and gives its window the keyboard.
    pub fn run(mut command: Command) -> Self {
        let arguments = ["-displayfd", "1", "-screen", "0", "1280x960x24", "-noreset"];
        let server = Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Running(server.expect("Xvfb is not installed"));
        // The server prints the number of the display that it has chosen, once it is ready.
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let display = format!(":{number}");
        let program = Running(command.env("DISPLAY", &display).spawn().unwrap());
        let mut desktop = Self { program, window: String::new(), display, server };
        desktop.focus("rastrum");
        desktop
    }

    /// Waits for a window with `name` in its title, and makes it the one that gets the keyboard and the commands.
    pub fn focus(&mut self, name: &str) {
        self.window = eventually("a window", || {
            let found = self.xdotool(&format!("search --onlyvisible --name {name}"));
            (!found.is_empty()).then_some(found)
        });
        self.xdotool("windowfocus --sync WINDOW");
    }

    /// Runs xdotool, with this window for the word `WINDOW`, and gives what it prints.
    pub fn xdotool(&self, arguments: &str) -> String {
        let arguments = arguments.replace("WINDOW", &self.window);
        let output = Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display).output();
        String::from_utf8(output.expect("xdotool is not installed").stdout).unwrap().trim().to_owned()
    }

    /// The first screenshot that passes `test`.
    #[track_caller]
    pub fn screenshot_when(&self, what: &str, test: impl Fn(&RgbaImage) -> bool) -> RgbaImage {
        eventually(what, || {
            let arguments = ["-silent", "-window", &self.window, "png24:-"];
            let output = Command::new("import")
                .args(arguments)
                .env("DISPLAY", &self.display)
                .output()
                .expect("ImageMagick is not installed");
            // There is no picture of a window that is changing its size.
            output.status.success().then(|| decode(&output.stdout)).filter(&test)
        })
    }
}
