//! What `--thumbnail` asks of a picture. A desktop keeps a thumbnail until its file changes, so none is better than a
//! bad one.

use std::path::Path;

use rastrum::{Picture, Report, Settings};

use crate::failure::Failure;

/// The default view's azimuth, in degrees. Asking for it sets the file's cameras aside.
const AZIMUTH: f64 = 35.0;

pub fn framed(settings: Settings) -> Settings {
    settings.azimuth(AZIMUTH)
}

/// Refuses a picture of the model in `file` in which nothing can be seen.
pub fn check_not_blank(file: &Path, report: Report, picture: Option<&Picture>) -> Result<(), Failure> {
    if let Some(reason) = report.blank() {
        return Err(Failure::in_file(file, format_args!("nothing was drawn: {reason}")));
    }
    if picture.is_some_and(|picture| picture.pixels().iter().all(|&[.., alpha]| alpha == 0)) {
        return Err(Failure::in_file(file, "all of it is transparent"));
    }
    Ok(())
}
