//! Drawing models.

use std::fmt;

use rastrum_formats::check_memory;

use crate::{Blank, Buffers, Error, ErrorKind, Model, Picture, Result, Settings, Simd};

/// Draws models. It keeps its working memory, so keep one and use it for every frame.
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
        let mut picture = Picture::new(width, height)?.with_threads(self.threads());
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
        self.render_buffers(model, settings, Buffers::new().color(pixels))
    }

    /// Draws any of colour, depth, normals and ids, over all of each of the [`Buffers`].
    ///
    /// The colours are those of [`render_into`](Self::render_into), and the report is about them if they are asked for.
    /// The `modern` look draws everything in one pass. A look that draws in some way of its own takes a second pass,
    /// without lights, for the other three. Once the working memory has grown to fit the scene, this allocates nothing.
    ///
    /// It is an error to give no buffer, or one whose length does not match [`Model::picture_size`].
    ///
    /// ```
    /// # use rastrum::{Buffers, Mesh, Model, Renderer, Settings};
    /// let triangle = Mesh::new([[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [0.0, 1.0, 0.0]]).polygons([[0, 1, 2]]);
    /// let model = Model::from_meshes([triangle])?;
    /// let settings = Settings::new().size(64, 48).eye([0.0, 0.0, 4.0]).target([0.0; 3]);
    ///
    /// let mut pixels = vec![[0; 4]; 64 * 48];
    /// let mut depths = vec![0.0; 64 * 48];
    /// let mut ids = vec![0; 64 * 48];
    /// let buffers = Buffers::new().color(&mut pixels).depth(&mut depths).ids(&mut ids);
    /// Renderer::new()?.render_buffers(&model, &settings, buffers)?;
    ///
    /// let middle = 24 * 64 + 32;
    /// assert_eq!((depths[middle], ids[middle]), (4.0, 1));
    /// assert_eq!((depths[0], ids[0]), (f32::INFINITY, 0));
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn render_buffers(&mut self, model: &Model, settings: &Settings, buffers: Buffers<'_>) -> Result<Report> {
        self.0.draw_buffers(&model.prepared, settings, buffers).map(Report).map_err(Error::drawing)
    }

    /// For each pixel, the distance ahead of the eye in the model's units; infinite where nothing is.
    ///
    /// This is a short way to [`render_buffers`](Self::render_buffers) with [`Buffers::depth`] alone.
    pub fn depths(&mut self, model: &Model, settings: &Settings) -> Result<Vec<f32>> {
        let mut depths = new_buffer(model, settings)?;
        self.render_buffers(model, settings, Buffers::new().depth(&mut depths))?;
        Ok(depths)
    }

    /// For each pixel, the unit normal, with x right, y up and z towards the eye; zero where nothing is.
    ///
    /// This is a short way to [`render_buffers`](Self::render_buffers) with [`Buffers::normals`] alone.
    pub fn normals(&mut self, model: &Model, settings: &Settings) -> Result<Vec<[f32; 3]>> {
        let mut normals = new_buffer(model, settings)?;
        self.render_buffers(model, settings, Buffers::new().normals(&mut normals))?;
        Ok(normals)
    }

    /// For each pixel, its node's place in [`Model::nodes_at`], counted from 1; 0 where nothing is. A dungeon's walls
    /// have the number after the last node's.
    ///
    /// This is a short way to [`render_buffers`](Self::render_buffers) with [`Buffers::ids`] alone.
    pub fn ids(&mut self, model: &Model, settings: &Settings) -> Result<Vec<u32>> {
        let mut ids = new_buffer(model, settings)?;
        self.render_buffers(model, settings, Buffers::new().ids(&mut ids))?;
        Ok(ids)
    }
}

/// One item for each pixel of the picture that `settings` give, unless they do not fit in memory.
fn new_buffer<T: Clone + Default>(model: &Model, settings: &Settings) -> Result<Vec<T>> {
    let [width, height] = model.picture_size(settings)?;
    let count = width as usize * height as usize;
    check_memory(&format!("a buffer of {width}x{height}"), count as u64 * size_of::<T>() as u64)
        .map_err(|error| Error::new(ErrorKind::Output, error))?;
    Ok(vec![T::default(); count])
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
