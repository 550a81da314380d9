//! Reading a model from a path, a stream or memory.

use std::io::Read;
use std::path::{Path, PathBuf};

use glam::{DAffine3, DMat3, DVec3};
use rastrum_formats::{
    Choices, Folder, Loaded, Memory, ReadOptions, Resolver, Sources, chip_in, read_file, read_hdr_image, read_image,
    read_model, read_model_file, read_palette, read_pcx, read_stream,
};
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::retro::flythrough::set_palette;
use rastrum_scene::retro::irobot::Hues;
use rastrum_scene::{Backdrop, Palette, from_rgba};

use crate::cockpit::{cut_windows, has_holes};
use crate::{Dialect, EnvironmentMap, Error, ErrorKind, Model, Result};

/// Choices about how a model is read; see [`Model::options`].
///
/// ```
/// let pen = rastrum::Model::options().object("rastrum").max_triangles(100_000).open("samples/rastrum.obj")?;
/// assert_eq!(pen.objects(), ["rastrum"]);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct OpenOptions {
    reading: ReadOptions,
    allowed: Vec<PathBuf>,
    palette: Option<PathBuf>,
    backdrop: Option<PathBuf>,
    foreground: Option<PathBuf>,
    scale: Option<f64>,
    up: Option<Axis>,
    color: Option<[u8; 4]>,
    /// What is wrong with a choice that was made.
    mistake: Option<&'static str>,
}

/// A direction in a file's own coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Axis {
    X,
    Y,
    Z,
    MinusX,
    MinusY,
    MinusZ,
}

impl Axis {
    /// Each axis, after its name on the command line.
    #[doc(hidden)]
    pub const NAMED: &[(&str, Self)] = &[
        ("x", Self::X),
        ("y", Self::Y),
        ("z", Self::Z),
        ("-x", Self::MinusX),
        ("-y", Self::MinusY),
        ("-z", Self::MinusZ),
    ];

    fn direction(self) -> DVec3 {
        match self {
            Self::X => DVec3::X,
            Self::Y => DVec3::Y,
            Self::Z => DVec3::Z,
            Self::MinusX => -DVec3::X,
            Self::MinusY => -DVec3::Y,
            Self::MinusZ => -DVec3::Z,
        }
    }
}

impl OpenOptions {
    /// Turns the model so that this axis of its file is up. Unset: z for STL, 3MF and 3D Studio, and y for most others.
    pub fn up(self, axis: Axis) -> Self {
        Self { up: Some(axis), ..self }
    }

    /// Gives the whole model this red, green, blue and alpha. Textures are tinted by it.
    pub fn color(self, color: [u8; 4]) -> Self {
        Self { color: Some(color), ..self }
    }

    /// Reads a PLG file in this dialect. Unset: it is detected.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.reading.dialect = Some(dialect);
        self
    }

    /// Keeps only this object of a file that holds many.
    pub fn object(mut self, name: impl Into<String>) -> Self {
        self.reading.object = Some(name.into());
        self
    }

    /// Plays and keeps only this one of the file's [clips](Model::animations): a name, or a number from 0. `none` leaves
    /// the model at rest, and `all` plays every clip at once. Unset: the first plays, and all are kept for saving.
    pub fn animation(mut self, name: impl Into<String>) -> Self {
        self.reading.animation = Some(name.into());
        self
    }

    /// Gives the model the materials of one of the file's [variants](Model::variants): a name, or a number from 0.
    /// Unset: it has the default materials, and all variants are kept for saving.
    pub fn variant(mut self, name: impl Into<String>) -> Self {
        self.reading.variant = Some(name.into());
        self
    }

    /// Reads only this one of the file's [scenes](Model::scenes): a name, or a number from 0. Unset: the default scene
    /// is drawn, and all are kept for saving.
    pub fn scene(mut self, name: impl Into<String>) -> Self {
        self.reading.scene = Some(name.into());
        self
    }

    /// Reads the file as a linked N3D model whose first byte was loaded here. Unset: a `.bin` file's is guessed.
    pub fn load_address(mut self, address: u32) -> Self {
        self.reading.load_address = Some(address);
        self
    }

    /// Reads the file as a linked N3D model whose header, or pointer to its root node, is this many bytes in.
    pub fn header_offset(mut self, bytes: u32) -> Self {
        self.reading.header_offset = Some(bytes);
        self
    }

    /// Whether an N3D model's `.cry` textures hold their intensities as offsets from 128.
    pub fn relative_textures(mut self, on: bool) -> Self {
        self.reading.relative_textures = on;
        self
    }

    /// The order of I, Robot's eight hues, by their initials. Unset: `WROYGCBP`.
    pub fn hues(mut self, initials: impl AsRef<str>) -> Self {
        match Hues::from_initials(initials.as_ref()) {
            Some(hues) => self.reading.hues = hues,
            None => self.mistake = Some("the hues must be eight of the initials WROYGCBP"),
        }
        self
    }

    /// Whether I, Robot's chains of three or more line vertices are left open. The sources disagree.
    pub fn open_lines(mut self, on: bool) -> Self {
        self.reading.open_lines = on;
        self
    }

    /// The 4,096 words of I, Robot's mathbox RAM, in which an [`object`](Self::object) may then lie.
    pub fn mathbox_ram(mut self, words: &[u16]) -> Self {
        self.reading.mathbox_ram = words.to_vec();
        self
    }

    /// Replaces the model's palette with that of this PAL or PCX file.
    pub fn palette(self, path: impl Into<PathBuf>) -> Self {
        Self { palette: Some(path.into()), ..self }
    }

    /// Puts the picture in this file behind the model. A PCX brings its palette, which replaces LaMothe's but no
    /// other.
    pub fn backdrop(self, path: impl Into<PathBuf>) -> Self {
        Self { backdrop: Some(path.into()), ..self }
    }

    /// Puts the picture in this file in front of the model, as a cockpit. Its pixels under half opaque are holes. If it
    /// has none, the black areas that reach its middle or its edges are.
    pub fn foreground(self, path: impl Into<PathBuf>) -> Self {
        Self { foreground: Some(path.into()), ..self }
    }

    /// Makes the model this many times as large, about the origin.
    pub fn scale(self, factor: f64) -> Self {
        let mistake = self
            .mistake
            .or((!factor.is_normal() || factor < 0.0).then_some("the scale must be a finite number above 0"));
        Self { scale: Some(factor), mistake, ..self }
    }

    /// The most threads to read with. Unset or zero: one a core.
    pub fn threads(mut self, count: usize) -> Self {
        self.reading.threads = count;
        self
    }

    /// Lets the model refer to files under this folder, as well as under its own folder and that folder's parent.
    pub fn allow_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.allowed.push(folder.into());
        self
    }

    /// Refuses larger files. Unset: 2 GiB.
    pub fn max_file_size(mut self, bytes: u64) -> Self {
        self.reading.limits.file_bytes = bytes;
        self
    }

    /// Refuses models of more triangles. Unset: 200 million.
    pub fn max_triangles(mut self, count: u64) -> Self {
        self.reading.limits.triangles = count;
        self
    }

    /// Leaves out, with a warning, textures that have a longer side. Unset: 16,384 pixels.
    pub fn max_texture_size(mut self, pixels: u32) -> Self {
        self.reading.limits.image_side = pixels;
        self
    }

    /// Refuses hierarchies of more levels. Unset: 1,024.
    pub fn max_nesting(mut self, levels: usize) -> Self {
        self.reading.limits.nesting = levels;
        self
    }

    /// Refuses files that include each other to more levels. Unset: 32; at most 500.
    pub fn max_includes(mut self, levels: usize) -> Self {
        // Each level takes stack.
        self.reading.limits.includes = levels.min(500);
        self
    }

    /// Reads the model at `path`, which for I, Robot's chips may be their folder.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Model> {
        let chip = chip_in(path.as_ref());
        let path = chip.as_deref().unwrap_or(path.as_ref());
        self.check()?;
        let folder = self.folder_of(path);
        let loaded = read_model_file(path, &folder, &self.reading).map_err(Error::input)?;
        self.finish(loaded, folder.into_sources())
    }

    /// Reads a model from a stream, as if it were the file at `path`: the files that it refers to come from the disk.
    pub fn read(&self, path: impl AsRef<Path>, stream: impl Read) -> Result<Model> {
        let path = path.as_ref();
        let bytes = read_stream(&path.to_string_lossy(), stream, &self.reading.limits).map_err(Error::input)?;
        let folder = self.folder_of(path);
        let loaded = self.parse(&path.to_string_lossy(), &bytes, &folder)?;
        // A scan's text is larger than its mesh, and should be gone before the renderer's caches are built.
        drop(bytes);
        self.finish(loaded, folder.into_sources())
    }

    /// Reads a model without touching the disk. `companions` are the names and contents of the files it may refer to.
    ///
    /// `name` is for messages, and its extension is a hint at the format.
    ///
    /// ```
    /// let obj = b"mtllib red.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    /// let model = rastrum::Model::options().from_memory("a.obj", obj, &[("red.mtl", b"newmtl red\nKd 1 0 0\n")])?;
    /// assert_eq!((model.triangle_count(), model.warnings()), (1, &[][..]));
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    pub fn from_memory(&self, name: &str, bytes: &[u8], companions: &[(&str, &[u8])]) -> Result<Model> {
        let files = companions.iter().fold(Memory::new(), |files, &(path, contents)| files.with(path, contents));
        self.finish(self.parse(name, bytes, &files)?, Sources::default())
    }

    /// Makes a model of `scene` as if it had been read from a file: it is turned, coloured and scaled, and gets the
    /// palette, the backdrop and the foreground that were asked for.
    pub fn from_scene(&self, scene: &crate::Scene) -> Result<Model> {
        self.check()?;
        let mut flat = scene.prepared.flattened().into_owned();
        let choices = Choices::apply("the scene", &mut flat, &self.reading).map_err(Error::input)?;
        let loaded =
            Loaded { scene: flat, format: "scene", dialect: None, objects: Vec::new(), choices, warnings: Vec::new() };
        self.finish(loaded, scene.sources.clone())
    }

    /// Reads an environment as [`EnvironmentMap::open`] does, within these limits and on these threads.
    pub fn open_environment(&self, path: impl AsRef<Path>) -> Result<EnvironmentMap> {
        self.check()?;
        let path = path.as_ref();
        let bytes = read_file(path, &self.reading.limits).map_err(Error::input)?;
        self.environment_from_memory(&path.to_string_lossy(), &bytes)
    }

    /// Reads an environment from the contents of its file. `name` is for messages.
    pub fn environment_from_memory(&self, name: &str, bytes: &[u8]) -> Result<EnvironmentMap> {
        self.check()?;
        let image = read_hdr_image(name, bytes, &self.reading.limits).map_err(Error::input)?;
        Ok(EnvironmentMap::prefiltered(&image, self.reading.threads))
    }

    /// Finds the files that the one at `path` refers to.
    fn folder_of(&self, path: &Path) -> Folder {
        self.allowed.iter().fold(Folder::new(path, self.reading.limits), Folder::allow)
    }

    fn parse(&self, name: &str, bytes: &[u8], files: &dyn Resolver) -> Result<Loaded> {
        self.check()?;
        read_model(name, bytes, files, &self.reading).map_err(Error::input)
    }

    fn check(&self) -> Result<()> {
        self.mistake.map_or(Ok(()), |mistake| Err(Error::new(ErrorKind::Usage, mistake)))
    }

    fn finish(&self, mut loaded: Loaded, mut sources: Sources) -> Result<Model> {
        if let Some(axis) = self.up {
            if Dungeon::of(&loaded.scene).is_some() {
                return Err(Error::new(ErrorKind::Usage, "a dungeon cannot be turned to have another axis up"));
            }
            let up = loaded.direction_from_file(axis.direction());
            let right = if up.x == 0.0 { DVec3::X } else { DVec3::Y * -up.x };
            loaded.scene.add_root(DAffine3::from_mat3(DMat3::from_cols(right, up, right.cross(up)).transpose()));
        }
        self.dress(&mut loaded).map_err(Error::input)?;
        for path in [&self.backdrop, &self.foreground, &self.palette].into_iter().flatten() {
            sources.add(path);
        }
        Ok(Model::new(loaded, sources))
    }

    fn dress(&self, Loaded { scene, warnings, .. }: &mut Loaded) -> Result<(), rastrum_formats::Error> {
        let limits = &self.reading.limits;
        if let Some(path) = &self.backdrop {
            let (name, bytes) = (path.to_string_lossy(), read_file(path, limits)?);
            scene.environment.backdrop = Backdrop::Picture(read_image(&name, &bytes, limits)?);
            // LaMothe's programs took their palette from a picture. REND386's colours are in another order.
            if *scene.environment.palette() == Palette::LAMOTHE
                && let Ok((_, Some(indexed))) = read_pcx(&name, &bytes, limits)
            {
                set_palette(scene, indexed.palette);
            }
        }
        if let Some(path) = &self.foreground {
            let mut image = read_image(&path.to_string_lossy(), &read_file(path, limits)?, limits)?;
            if !has_holes(&image) {
                cut_windows(&mut image);
            }
            if !has_holes(&image) {
                warnings.push(format!("{}: it has no clear or black window, so it hides the model", path.display()));
            }
            scene.environment.foreground = Some(image);
        }
        if let Some(path) = &self.palette {
            set_palette(scene, read_palette(&path.to_string_lossy(), &read_file(path, limits)?, limits)?);
        }
        if let Some(color) = self.color {
            scene.paint(from_rgba(color));
        }
        if let Some(factor) = self.scale {
            scene.scale(factor);
        }
        Ok(())
    }
}
