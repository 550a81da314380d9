//! The flags that say how a model is drawn, and their translation into the library's [`Settings`].

use std::path::{Path, PathBuf};

use rastrum::{Cull, EnvironmentMap, Filter, Fog, Look, Model, Renderer, Settings, Shading, Side, Simd, Sort, ToneMap};

use super::read::ReadFlags;
use super::values::{apply_given, color, finite, named, one_of, size, vector};
use crate::failure::Failure;

const SWITCH: &[(&str, bool)] = &[("off", false), ("on", true)];
const SORTS: &[(&str, Sort)] = &[("painter", Sort::Painter), ("depth", Sort::Depth)];
const SIMD_LEVELS: &[Simd] = &[Simd::Auto, Simd::Avx512, Simd::Avx2, Simd::Sse4, Simd::Neon, Simd::Scalar];

#[derive(clap::Args)]
#[command(next_help_heading = "Picture")]
pub struct DrawFlags {
    /// Width and height in pixels, or the side of a square [default: 1024x768, and 960x720 for a window]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,
    /// A CSS colour, such as white, '#fff' or transparent
    #[arg(long, value_name = "COLOR", value_parser = color)]
    pub background: Option<[u8; 4]>,
    /// Anti-aliasing
    #[arg(long = "aa", value_name = "SWITCH", value_parser = one_of(SWITCH))]
    antialias: Option<bool>,

    /// The moment of the animation, in seconds
    #[arg(long, value_name = "SECONDS", value_parser = finite, allow_negative_numbers = true)]
    pub time: Option<f64>,

    /// Which of the file's cameras to look through [default: its first]
    #[arg(long, value_name = "NAME", help_heading = "Camera")]
    pub camera: Option<String>,
    /// Frame a still for the whole clip, as a film is, and not for its own moment
    #[arg(long, help_heading = "Camera")]
    frame_animation: bool,
    /// Frame the model from this side
    #[arg(long, value_name = "SIDE", value_parser = one_of(Side::NAMED), conflicts_with_all = ["eye", "camera"])]
    #[arg(help_heading = "Camera")]
    view: Option<Side>,
    /// Frame the model from this far to the right of its front [default: 35]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, conflicts_with_all = ["eye", "camera"])]
    #[arg(help_heading = "Camera")]
    azimuth: Option<f64>,
    /// Frame the model from this far above the horizon [default: 20]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, conflicts_with_all = ["eye", "camera"])]
    #[arg(help_heading = "Camera")]
    elevation: Option<f64>,
    /// Magnify the middle of the picture [default: 1]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true, help_heading = "Camera")]
    zoom: Option<f64>,
    /// Draw without perspective
    #[arg(long, help_heading = "Camera")]
    pub ortho: bool,
    /// Where the camera is, in world space with y up [default: a view that frames the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, help_heading = "Camera")]
    eye: Option<[f64; 3]>,
    /// The point in the middle of the picture
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, help_heading = "Camera")]
    target: Option<[f64; 3]>,
    /// The vertical field of view
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, help_heading = "Camera")]
    fov: Option<f64>,
    /// Tilt the camera about its line of sight
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, help_heading = "Camera")]
    roll: Option<f64>,
    /// Draw nothing nearer than this
    #[arg(long, value_name = "D", allow_negative_numbers = true, help_heading = "Camera")]
    pub near: Option<f64>,
    /// Draw nothing farther than this
    #[arg(long, value_name = "D", allow_negative_numbers = true, help_heading = "Camera")]
    far: Option<f64>,

    /// Which engine's way of drawing to follow
    #[arg(long, value_name = "NAME", value_parser = named(Look::ALL, Look::name), help_heading = "Surfaces")]
    pub look: Option<Look>,
    /// Use the original engine's resolution, projection and fill rule
    #[arg(long, help_heading = "Surfaces")]
    pub native: bool,
    /// Hide surfaces as the original's painting order did, or by depth
    #[arg(long, value_name = "MODE", value_parser = one_of(SORTS), help_heading = "Surfaces")]
    sort: Option<Sort>,
    /// How surfaces take light
    #[arg(long, value_name = "MODE", value_parser = named(Shading::ALL, Shading::name), help_heading = "Surfaces")]
    pub shading: Option<Shading>,
    /// Replace all lights with a white one from this direction
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, help_heading = "Surfaces")]
    light: Option<[f64; 3]>,
    /// The share of light, from 0 to 1, that reaches every surface
    #[arg(long, value_name = "A", allow_negative_numbers = true, help_heading = "Surfaces")]
    ambient: Option<f32>,
    /// Whether textures are drawn
    #[arg(long, value_name = "SWITCH", value_parser = one_of(SWITCH), help_heading = "Surfaces")]
    pub textures: Option<bool>,
    /// How textures are sampled
    #[arg(long, value_name = "MODE", value_parser = one_of(Filter::NAMED), help_heading = "Surfaces")]
    filter: Option<Filter>,
    /// Draw the edges of polygons over them, in the modern, spotlight and voodoo looks
    #[arg(long, help_heading = "Surfaces")]
    pub edges: bool,
    /// The side of each point of a cloud [default: 2]
    #[arg(long, value_name = "PIXELS", allow_negative_numbers = true, help_heading = "Surfaces")]
    point_size: Option<f32>,
    /// The voodoo look's fog: the distance at which it hides all, on to fit it to the model, or off
    #[arg(long, value_name = "D", value_parser = fog, num_args = 0..=1, default_missing_value = "on")]
    #[arg(help_heading = "Surfaces")]
    fog: Option<Fog>,
    /// Which faces to leave out; unset, each material decides
    #[arg(long, value_name = "FACES", value_parser = one_of(Cull::NAMED), help_heading = "Surfaces")]
    cull: Option<Cull>,

    /// The light all around: an equirectangular HDR, EXR or other picture, or studio [default: studio]
    #[arg(long, value_name = "FILE|studio", help_heading = "Light")]
    environment: Option<PathBuf>,
    /// Multiply the light by this before tone mapping [default: 1]
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = "Light")]
    exposure: Option<f32>,
    /// How bright light is brought into the picture's range [default: neutral]
    #[arg(long, value_name = "MODE", value_parser = one_of(ToneMap::NAMED), help_heading = "Light")]
    tone_map: Option<ToneMap>,
    /// Ambient occlusion, which darkens creases and hollows [default: on]
    #[arg(long = "ao", value_name = "SWITCH", value_parser = one_of(SWITCH), help_heading = "Light")]
    pub ambient_occlusion: Option<bool>,
    /// A soft shadow on an invisible floor [default: off]
    #[arg(long, value_name = "SWITCH", value_parser = one_of(SWITCH), help_heading = "Light")]
    ground: Option<bool>,

    /// The instruction set; each draws the same picture
    #[arg(long, value_name = "LEVEL", value_parser = named(SIMD_LEVELS, Simd::name), default_value = "auto")]
    #[arg(help_heading = "Processor")]
    simd: Simd,
}

fn fog(text: &str) -> Result<Fog, &'static str> {
    match text {
        "on" => Ok(Fog::Fitted),
        "off" => Ok(Fog::Off),
        _ => text.parse().map(Fog::Until).map_err(|_| "expected a distance, on or off"),
    }
}

impl DrawFlags {
    /// The library's settings for these flags, checked before any model is read. The environment is read as `reading`
    /// says.
    pub fn settings(&self, reading: &ReadFlags) -> Result<Settings, Failure> {
        Ok(self.with_camera(self.settings_without_camera(reading)?))
    }

    /// `settings` with `--camera`, if it was given.
    pub fn with_camera(&self, settings: Settings) -> Settings {
        apply_given!(settings, self: camera)
    }

    /// The checked settings except for `--camera`, whose name may be missing from the next model.
    pub fn settings_without_camera(&self, reading: &ReadFlags) -> Result<Settings, Failure> {
        let mut settings = Settings::new();
        if let Some([width, height]) = self.size {
            settings = settings.size(width, height);
        }
        settings = apply_given!(settings, self: background, antialias, time, view, eye, target, fov, roll, near, far);
        settings = apply_given!(settings, self: azimuth, elevation, zoom, point_size);
        settings = settings.orthographic(self.ortho).edges(self.edges).native(self.native);
        settings = settings.frame_animation(self.frame_animation);
        settings = apply_given!(settings, self: look, sort, shading, light, ambient, textures, filter, cull, fog);
        settings = apply_given!(settings, self: exposure, tone_map, ambient_occlusion, ground);
        Renderer::check(&settings)?;
        if !self.simd.is_available() {
            // Fails, with the library's explanation.
            self.renderer(1)?;
        }
        if let Some(file) = self.environment_file() {
            settings = settings.environment(reading.options().open_environment(file)?);
        } else if self.environment.is_some() {
            settings = settings.environment(EnvironmentMap::studio());
        }
        Ok(settings)
    }

    /// Whether they choose the direction from which the model is framed.
    pub fn has_direction(&self) -> bool {
        self.view.is_some() || self.azimuth.is_some() || self.elevation.is_some()
    }

    /// A warning for each flag that was given, and does nothing in the look that `model` is drawn in.
    pub fn idle_flags(&self, model: &Model) -> Vec<String> {
        use Look::{Flythrough, IRobot, Jaguar, Modern, Spotlight, Voodoo};
        const PHYSICAL: &[Look] = &[Modern];
        const PAINTED: &[Look] = &[Flythrough, IRobot];
        const CLUSTERED: &[Look] = &[Modern, Spotlight, Voodoo];
        const MULTISAMPLED: &[Look] = &[Modern, Flythrough, IRobot, Jaguar, Spotlight];
        let flags = [
            ("--aa", self.antialias == Some(true), MULTISAMPLED),
            ("--sort", self.sort.is_some(), PAINTED),
            ("--filter", self.filter.is_some(), CLUSTERED),
            ("--edges", self.edges, CLUSTERED),
            ("--point-size", self.point_size.is_some(), CLUSTERED),
            ("--fog", self.fog.is_some_and(|fog| fog != Fog::Off), CLUSTERED),
            ("--environment", self.environment.is_some(), PHYSICAL),
            ("--exposure", self.exposure.is_some(), PHYSICAL),
            ("--tone-map", self.tone_map.is_some(), PHYSICAL),
            ("--ao", self.ambient_occlusion == Some(true), PHYSICAL),
            ("--ground", self.ground == Some(true), PHYSICAL),
        ];
        let look = self.look.unwrap_or(model.look());
        let idle = flags.into_iter().filter(|(_, is_given, looks)| *is_given && !looks.contains(&look));
        let warning = |(flag, _, looks): (&str, bool, &[Look])| {
            let names: Vec<_> = looks.iter().map(|look| look.name()).collect();
            format!("{flag} does nothing in the {} look; it is for {}", look.name(), names.join(", "))
        };
        idle.map(warning).collect()
    }

    /// Counts the environment's file among those of `model`, so that no picture of it replaces that file.
    pub fn protect_environment(&self, model: &mut Model) {
        if let Some(file) = self.environment_file() {
            model.add_source(file);
        }
    }

    fn environment_file(&self) -> Option<&Path> {
        self.environment.as_deref().filter(|name| name.as_os_str() != "studio")
    }

    /// A renderer for the chosen instruction set; 0 `threads` means one for each core.
    pub fn renderer(&self, threads: usize) -> Result<Renderer, Failure> {
        Ok(Renderer::options().threads(threads).simd(self.simd).build()?)
    }
}
