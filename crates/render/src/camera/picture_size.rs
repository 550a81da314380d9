//! The size of the picture that a scene and its settings give.

use crate::error::DrawError;
use crate::prepare::scene::PreparedScene;
use crate::settings::builder::Settings;

const DEFAULT_SIZE: [u32; 2] = [1024, 768];

/// The width and height of the picture that `settings` give.
///
/// # Errors
/// If a setting is out of range, or does not suit the scene.
pub fn picture_size(scene: &PreparedScene, settings: &Settings) -> Result<[u32; 2], DrawError> {
    settings.check()?;
    if let Some(name) = settings.camera.as_deref()
        && !scene.cameras().any(|(_, node)| node.name == name)
    {
        let names = scene.cameras().map(|(_, node)| node.name.clone()).collect();
        return Err(DrawError::Camera(name.into(), names));
    }
    if settings.native {
        let look = scene.look(settings);
        return look.native_size().ok_or(DrawError::NotNative(look));
    }
    Ok(settings.size.unwrap_or(DEFAULT_SIZE))
}
