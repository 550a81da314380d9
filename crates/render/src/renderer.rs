//! One frame, from a stage and settings to pixels.

use rastrum_raster::Rasterizer;
use rastrum_raster::simd::{InstructionSet, Simd};
use rastrum_scene::Pose;
use rastrum_scene::retro::irobot::Fault;

use crate::census::Census;
use crate::frame::{Canvas, Frame};
use crate::geometry::Binner;
use crate::looks::Looks;
use crate::view::View;
use crate::{Blank, DrawError, Quantity, Settings, Stage, backdrop, sheet, survey};

/// Threads and working memory. Once it has drawn a frame, it draws the same again without allocating.
pub struct Renderer {
    rasterizer: Rasterizer,
    binner: Binner,
    pose: Pose,
    census: Census,
    looks: Looks,
}

/// What came of drawing a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// Why the picture holds only its background, if it does.
    pub blank: Option<Blank>,
    /// Why a display list ended early, if one did.
    pub fault: Option<Fault>,
}

impl Renderer {
    /// A renderer that uses `threads` threads, the caller's included; 0 means one for each core.
    ///
    /// # Errors
    /// If the processor lacks `simd`.
    pub fn new(threads: usize, simd: Simd) -> Result<Self, DrawError> {
        let instructions = InstructionSet::new(simd).ok_or(DrawError::Unavailable(simd))?;

        Ok(Self {
            rasterizer: Rasterizer::new(threads, instructions),
            binner: Binner::default(),
            pose: Pose::default(),
            census: Census::default(),
            looks: Looks::default(),
        })
    }

    /// The number of threads, the caller's included.
    pub fn threads(&self) -> usize {
        self.rasterizer.threads()
    }

    /// The instruction set in use; never [`Simd::Auto`].
    pub fn simd(&self) -> Simd {
        self.rasterizer.instructions().simd()
    }

    /// Draws `stage` into `pixels`: rows of red, green, blue and straight alpha, top row first.
    ///
    /// # Errors
    /// If a setting is out of range, or `pixels` is not the size that they give.
    pub fn draw(&mut self, stage: &Stage, settings: &Settings, pixels: &mut [[u8; 4]]) -> Result<Report, DrawError> {
        let [width, height] = stage.picture_size(settings)?;
        let needed = width as usize * height as usize;
        if pixels.len() != needed {
            return Err(DrawError::Buffer { given: pixels.len(), needed });
        }

        if stage.scene().environment.is_collection && settings.eye.is_none() {
            return sheet::draw(self, stage, settings, [width, height], pixels);
        }
        self.with_frame(stage, settings, pixels, |frame, canvas, looks| {
            let blank = looks.draw(frame, canvas);
            backdrop::cover(frame, canvas.pixels);
            Report { blank, fault: canvas.fault }
        })
    }

    /// What `quantity` is at each pixel of the picture that `settings` give. A depth or an id is in the first of three.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn survey(
        &mut self,
        stage: &Stage,
        settings: &Settings,
        quantity: Quantity,
        take: &mut dyn FnMut(Option<[f32; 3]>),
    ) -> Result<(), DrawError> {
        let [width, height] = stage.picture_size(settings)?;
        let settings = settings.clone().background([0; 4]).antialias(false).edges(false);
        let pixels = &mut vec![[0; 4]; width as usize * height as usize];
        self.with_frame(stage, &settings, pixels, |frame, canvas, looks| {
            survey::take(frame, canvas, &mut looks.surfaces, quantity, take)
        })
    }

    fn with_frame<T>(
        &mut self,
        stage: &Stage,
        settings: &Settings,
        pixels: &mut [[u8; 4]],
        draw: impl FnOnce(&Frame, &mut Canvas, &mut Looks) -> T,
    ) -> Result<T, DrawError> {
        let shaped = stage.shaped(settings.time);
        let stage = shaped.as_deref().unwrap_or(stage);
        self.pose.update(stage.scene(), settings.time);
        let view = View::new(stage, &self.pose, settings);
        self.census.take(stage, &self.pose, &view);
        let frame = Frame { stage, settings, pose: &self.pose, view, placed: &self.census.placed };
        let mut canvas = Canvas { rasterizer: &mut self.rasterizer, binner: &mut self.binner, pixels, fault: None };
        let drawn = draw(&frame, &mut canvas, &mut self.looks);
        if self.binner.ran_out() { Err(DrawError::Memory) } else { Ok(drawn) }
    }
}
