//! Drawing models.

use std::fmt;

use rastrum_render::Aov;

use crate::{Blank, Error, Model, Picture, Result, Settings, Simd};

/// Draws models. It owns threads and working memory, so keep one and use it for every frame.
pub struct Renderer(rastrum_render::Renderer);

/// Choices about how a renderer uses the processor, none of which changes a picture; see [`Renderer::options`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RendererOptions {
    threads: usize,
    simd: Simd,
}

/// What came of drawing a frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Report(rastrum_render::Report);

impl Renderer {
    /// A renderer that uses every core and the fastest instructions that the processor has.
    pub fn new() -> Result<Self> {
        Self::options().build()
    }

    /// For choosing the number of threads or the instruction set.
    pub fn options() -> RendererOptions {
        RendererOptions::default()
    }

    /// How many threads draw.
    pub fn threads(&self) -> usize {
        self.0.threads()
    }

    /// The instruction set in use; never [`Simd::Auto`].
    pub fn simd(&self) -> Simd {
        self.0.simd()
    }

    /// Finds what is impossible in `settings`, for those who want to know before they read a large model.
    pub fn check(settings: &Settings) -> Result<()> {
        settings.check().map_err(Error::drawing)
    }

    /// Draws a new picture.
    pub fn render(&mut self, model: &Model, settings: &Settings) -> Result<Picture> {
        let [width, height] = model.picture_size(settings)?;
        let mut picture = Picture::new(width, height)?;
        picture.report = self.render_into(model, settings, picture.pixels_mut())?;
        Ok(picture)
    }

    /// Draws over all of `pixels`, whose number must match [`Model::picture_size`].
    ///
    /// Once the working memory has grown to fit the scene, this allocates nothing. The exception is a skin or a morph
    /// that changes shape in a look that draws whole polygons: `flythrough`, `irobot` and native `jaguar`.
    ///
    /// ```
    /// # use rastrum::{Model, Renderer, Settings};
    /// let (model, mut renderer) = (Model::open("samples/rastrum.obj")?, Renderer::new()?);
    /// let mut frame = vec![[0; 4]; 320 * 200];
    /// for degrees in [0.0, 120.0, 240.0] {
    ///     let report = renderer.render_into(&model, &Settings::new().size(320, 200).turn(degrees), &mut frame)?;
    ///     assert!(report.blank().is_none());
    /// }
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn render_into(&mut self, model: &Model, settings: &Settings, pixels: &mut [[u8; 4]]) -> Result<Report> {
        self.0.draw(&model.prepared, settings, pixels).map(Report).map_err(Error::drawing)
    }

    /// For each pixel, the distance ahead of the eye in the model's units; infinite where nothing is.
    ///
    /// This and the next two are taken at pixels' centres, with a depth buffer whatever the look.
    pub fn depths(&mut self, model: &Model, settings: &Settings) -> Result<Vec<f32>> {
        self.draw_aov(model, settings, Aov::Depth, |found| found.map_or(f32::INFINITY, |[depth, ..]| depth))
    }

    /// For each pixel, the unit normal to about 1%, with x right, y up and z towards the eye; zero where nothing is.
    pub fn normals(&mut self, model: &Model, settings: &Settings) -> Result<Vec<[f32; 3]>> {
        self.draw_aov(model, settings, Aov::Normal, Option::unwrap_or_default)
    }

    /// For each pixel, its node's place in [`Model::nodes_at`], counted from 1; 0 where nothing is. A dungeon's walls
    /// have the number after the last node's.
    pub fn ids(&mut self, model: &Model, settings: &Settings) -> Result<Vec<u32>> {
        self.draw_aov(model, settings, Aov::Id, |found| found.map_or(0, |[id, ..]| id as u32))
    }

    fn draw_aov<T>(
        &mut self,
        model: &Model,
        settings: &Settings,
        aov: Aov,
        value: fn(Option<[f32; 3]>) -> T,
    ) -> Result<Vec<T>> {
        let mut values = Vec::new();
        self.0
            .draw_aov(&model.prepared, settings, aov, &mut |found| values.push(value(found)))
            .map_err(Error::drawing)?;
        Ok(values)
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Renderer").field("threads", &self.threads()).field("simd", &self.simd()).finish()
    }
}

impl RendererOptions {
    /// How many threads draw. Unset or zero: one a core.
    pub fn threads(self, count: usize) -> Self {
        Self { threads: count, ..self }
    }

    /// The instruction set to draw with.
    pub fn simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    /// Makes the renderer, unless the processor lacks the instruction set.
    pub fn build(&self) -> Result<Renderer> {
        rastrum_render::Renderer::new(self.threads, self.simd).map(Renderer).map_err(Error::drawing)
    }
}

impl Report {
    /// Why nothing was drawn, if nothing was.
    pub fn blank(&self) -> Option<Blank> {
        self.0.blank
    }

    /// That, and anything else that was amiss, a line each.
    pub fn warnings(&self) -> impl Iterator<Item = String> + use<> {
        self.0
            .warning
            .map(|warning| warning.to_string())
            .into_iter()
            .chain(self.0.blank.map(|why| format!("nothing was drawn: {why}")))
    }
}
