//! What release 0.1.0 drew, wrote and accepted, held against today's program.
//!
//! | folder | contents |
//! | --- | --- |
//! | `scenes` | Small glTF scenes, and the script that writes them |
//! | `golden` | Pictures of those and of the demos, and the arguments that draw each |
//! | `written` | A file in each format that the release writes |
//! | `promised` | The release's flags and JSON keys |
//!
//! The tests only run the program, so `RASTRUM_PROGRAM` can aim them at another build, the release's included.

mod command_line;
mod golden;
mod pictures;
mod program;
mod written;
