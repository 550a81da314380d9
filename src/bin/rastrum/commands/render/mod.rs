//! `rastrum render`: models to pictures or films.

mod aov;
mod film;
mod thumbnail;

use std::path::{Path, PathBuf};

use rastrum::{ErrorKind, Model, Picture, Renderer, Settings};
use rastrum_formats::{FilmFormat, image_writer, writable_image_extensions};

use crate::batch::plan::{Plan, has_name_field};
use crate::batch::{Batch, BatchFlags, Task};
use crate::failure::Failure;
use crate::file_kind::is_likely_model;
use crate::flags::draw::DrawFlags;
use crate::flags::read::{ReadFlags, frame_warnings};
use crate::guides::{GuideFlags, Guides};
use crate::output::film::FilmOutput;
use crate::output::picture::PictureOutput;
use aov::{AovFlags, AovValues};
use film::{FilmFlags, Recorder};

/// The library's default size, for estimating a batch's memory.
const DEFAULT_SIZE: [u32; 2] = [1024, 768];
/// About the memory that it takes to draw and encode a pixel.
const BYTES_PER_PIXEL: u64 = 16;

/// A picture below both of these needs little memory beyond what reading its model has taken.
const SMALL_PIXEL_COUNT: u32 = 1 << 20;
const SMALL_TRIANGLE_COUNT: u64 = 1 << 17;

#[derive(clap::Args)]
pub struct Args {
    /// The models: paths, folders, - for standard input, or demo:NAME for a built-in scene
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The picture or film, in the format of its extension; {name} stands for each model's, and - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The format of OUT, whatever its name: png, jpg, gif, y4m and so on
    #[arg(long, value_name = "EXTENSION", value_parser = format)]
    format: Option<String>,
    /// Frame the whole model, whatever camera its file has, and fail if the picture is blank
    #[arg(long, conflicts_with_all = ["eye", "camera"])]
    thumbnail: bool,
    #[command(flatten)]
    drawing: DrawFlags,
    #[command(flatten)]
    guides: GuideFlags,
    #[command(flatten)]
    film: FilmFlags,
    #[command(flatten)]
    aovs: AovFlags,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

fn format(text: &str) -> Result<String, String> {
    let extension = text.trim_start_matches('.').to_lowercase();
    if image_writer(&extension).is_none() && FilmFormat::for_extension(&extension).is_none() {
        return Err(format!("expected one of {}, apng, y4m", writable_image_extensions().join(", ")));
    }
    Ok(extension)
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let mut settings = args.drawing.settings(&args.reading)?;
    if args.thumbnail && !args.drawing.has_direction() {
        settings = thumbnail::framed(settings);
    }
    let plan = Plan::new(&args.files, &args.output, is_likely_model)?;
    check_for_clashes(args, &plan)?;
    // Report a mistake in the pattern once, not for every file. Other failures may not apply to the expanded paths.
    if plan.is_pattern
        && let Err(mistake @ Failure::Usage(_)) = Target::choose(args, Path::to_owned)
    {
        return Err(mistake);
    }

    let [width, height] = args.drawing.size.unwrap_or(DEFAULT_SIZE);
    let fixed_bytes = (BYTES_PER_PIXEL + args.aovs.bytes_per_pixel()) * u64::from(width) * u64::from(height);
    let batch = Batch { flags: &args.batch, plan: &plan, reading: &args.reading, fixed_bytes };
    let command = Render { args, settings, is_single_file: plan.items.len() == 1 };
    batch.run(|task, renderer| command.render_file(task, renderer))
}

/// Refuses flags that would send two outputs to one file.
fn check_for_clashes(args: &Args, plan: &Plan) -> Result<(), Failure> {
    let refuse = |mistake: &str| Err(Failure::Usage(mistake.into()));
    if args.batch.json && args.output == Path::new("-") {
        return refuse("the picture and --json cannot both go to standard output");
    }
    if args.aovs.requests().filter(|request| request.file.is_none()).count() > 1 {
        return refuse("OUT can take only one of --depth, --normals and --ids; give the others files");
    }
    for file in args.aovs.requests().filter_map(|request| request.file) {
        if file == args.output || (plan.is_pattern && !has_name_field(file)) {
            return refuse("--depth, --normals and --ids each need a file of their own, with {name} if OUT has it");
        }
    }
    Ok(())
}

/// What is made of a model, and where it goes.
enum Target {
    Still(PictureOutput),
    Film(FilmOutput),
}

impl Target {
    /// Decides by the flags and the output's name, and checks that the output can be written. `expand` puts an input's
    /// name into a pattern.
    fn choose(args: &Args, expand: impl Fn(&Path) -> PathBuf) -> Result<Self, Failure> {
        let format = args.format.as_deref();
        if let Some(film) = FilmOutput::choose(&args.output, format, args.film.asks_for_film(), &expand)? {
            return Ok(Self::Film(film));
        }
        let picture = PictureOutput::new(expand(&args.output), format);
        picture.check()?;
        Ok(Self::Still(picture))
    }
}

/// What all the files of the command share.
struct Render<'a> {
    args: &'a Args,
    settings: Settings,
    is_single_file: bool,
}

impl Render<'_> {
    fn render_file(&self, task: &mut Task, renderer: &mut Option<Renderer>) -> Result<(), Failure> {
        let target = Target::choose(self.args, |pattern| task.item.expand(pattern))?;
        let is_film = matches!(target, Target::Film(_));
        if is_film && self.args.aovs.requests().next().is_some() {
            return Err(Failure::Usage("--depth, --normals and --ids make still pictures, not films".into()));
        }

        let mut model = task.reading.open(&task.item.input)?;
        self.args.drawing.protect_environment(&mut model);
        if !is_film && self.is_single_file && self.is_small(&model) {
            // Reading has taken all the huge pages that one small picture will fill.
            rastrum_platform::memory::stop_taking_huge_pages();
        }
        let renderer = match renderer {
            Some(renderer) => renderer,
            None => renderer.insert(self.args.drawing.renderer(task.reading.threads)?),
        };
        task.warnings.extend_from_slice(model.warnings());
        task.warnings.extend(self.args.drawing.idle_flags(&model));
        match &target {
            Target::Still(output) => self.render_still(task, renderer, &model, output),
            Target::Film(output) => self.render_film(task, renderer, &model, output),
        }
    }

    fn is_small(&self, model: &Model) -> bool {
        let pixel_count = model.picture_size(&self.settings).map_or(0, |[width, height]| width * height);
        pixel_count < SMALL_PIXEL_COUNT && model.triangle_count() < SMALL_TRIANGLE_COUNT
    }

    /// Writes the AOVs that were asked for, and the colours unless an AOV has taken their output.
    fn render_still(
        &self,
        task: &mut Task,
        renderer: &mut Renderer,
        model: &Model,
        output: &PictureOutput,
    ) -> Result<(), Failure> {
        output.check_not_source(model)?;
        let mut aov_outputs = Vec::new();
        for request in self.args.aovs.requests() {
            let aov_output = match request.file {
                Some(pattern) => PictureOutput::new(task.item.expand(pattern), None),
                None => output.clone(),
            };
            aov_output.check_not_source(model)?;
            aov_outputs.push((request.aov, aov_output));
        }

        let size @ [width, height] = model.picture_size(&self.settings)?;
        let has_color = self.args.aovs.requests().all(|request| request.file.is_some());
        let mut picture = has_color.then(|| Picture::new(width, height)).transpose()?;
        let mut aovs = AovValues::new(&self.args.aovs, size)?;
        let buffers = match &mut picture {
            Some(picture) => aovs.buffers().color(picture.pixels_mut()),
            None => aovs.buffers(),
        };
        let report = renderer.render_buffers(model, &self.settings, buffers).map_err(|error| match error.kind() {
            ErrorKind::Input => Failure::in_file(&task.item.input, error),
            _ => error.into(),
        })?;
        if self.args.thumbnail {
            thumbnail::check_not_blank(&task.item.input, report, picture.as_ref())?;
        }
        task.warnings.extend(frame_warnings(&task.item.input, report));
        if let Some(picture) = &mut picture {
            Guides::new(self.args.guides).draw(renderer, model, &self.settings, picture)?;
        }

        for (aov, aov_output) in aov_outputs {
            aovs.write(aov, &aov_output, renderer.threads())?;
        }
        picture.map_or(Ok(()), |picture| output.write(&picture.with_threads(renderer.threads())))
    }

    fn render_film(
        &self,
        task: &mut Task,
        renderer: &mut Renderer,
        model: &Model,
        output: &FilmOutput,
    ) -> Result<(), Failure> {
        task.warnings.extend(self.args.film.rate_warning(output));
        if output.format() == Some(FilmFormat::Y4m)
            && self.args.drawing.background.is_some_and(|[.., alpha]| alpha < u8::MAX)
        {
            task.warnings.push("Y4M has no transparency, so the film is laid over black".into());
        }
        let start_time = self.args.drawing.time.unwrap_or(0.0);
        let report = Recorder::new(&self.args.film, self.args.guides, renderer, model, &self.settings, start_time)?
            .record(output)?;
        task.warnings.extend(frame_warnings(&task.item.input, report));
        Ok(())
    }
}
