//! `rastrum render`: models to pictures or films.

use std::path::{Path, PathBuf};

use rastrum::{ErrorKind, Model, Renderer, Settings};

use crate::batch::plan::Plan;
use crate::batch::{Batch, BatchFlags, Task};
use crate::failure::Failure;
use crate::film::Filming;
use crate::flags::{Drawing, Output, Reading, warnings_of};
use crate::kinds::is_model;
use crate::surveys::Surveys;

#[derive(clap::Args)]
pub struct Args {
    /// The models: paths, folders, - for standard input, or demo:NAME for a built-in scene
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The picture or film, in the format of its extension; {name} stands for each model's, and - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    filming: Filming,
    #[command(flatten)]
    surveys: Surveys,
    #[command(flatten)]
    batching: BatchFlags,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args @ Args { files, output, drawing, surveys, batching, reading, .. }: &Args) -> Result<(), Failure> {
    let (settings, plan) = (drawing.settings()?, Plan::new(files, output, is_model)?);
    let mut own_files = surveys.asked().filter_map(|(_, file)| file.as_ref());
    let mistakes = [
        (batching.json && output == "-", "the picture and --json cannot both go to standard output"),
        (
            surveys.asked().filter(|(_, file)| file.is_none()).count() > 1,
            "OUT can take only one of --depth, --normals and --ids; give the others files",
        ),
        (
            own_files.any(|file| file == output || (plan.is_pattern && !file.to_string_lossy().contains("{name}"))),
            "--depth, --normals and --ids each need a file of their own, with {name} if OUT has it",
        ),
    ];
    if let Some((_, mistake)) = mistakes.into_iter().find(|(is_made, _)| *is_made) {
        return Err(Failure::Usage(mistake.into()));
    }
    if let (true, Err(Failure::Usage(mistake))) = (
        plan.is_pattern,
        args.filming
            .reel(output, Path::to_owned)
            .and_then(|reel| reel.map_or_else(|| destination(output).check(), |_| Ok(()))),
    ) {
        return Err(Failure::Usage(mistake));
    }
    let [width, height] = drawing.size.unwrap_or([1024, 768]).map(u64::from);
    Batch { flags: batching, plan: &plan, reading, fixed_bytes: 16 * width * height }
        .run(|job, renderer| draw(args, &settings, &plan, job, renderer))
}

fn is_small(model: &Model, settings: &Settings) -> bool {
    let pixels = model.picture_size(settings).map_or(0, |[width, height]| width * height);
    pixels < 1 << 20 && model.triangle_count() < 1 << 17
}

fn destination(path: &Path) -> Output {
    path.as_os_str().to_owned().into()
}

fn draw(
    Args { output: pattern, drawing, filming, surveys, .. }: &Args,
    settings: &Settings,
    plan: &Plan,
    job: &mut Task,
    renderer: &mut Option<Renderer>,
) -> Result<(), Failure> {
    let (input, output) = (&job.item.input, destination(&job.item.output));
    let reel = filming.reel(pattern, |part| job.item.expand(part))?;
    match (&reel, surveys.asked().next()) {
        (None, _) => output.check()?,
        (Some(_), Some(_)) => {
            return Err(Failure::Usage("--depth, --normals and --ids make still pictures, not films".into()));
        }
        (Some(_), None) => {}
    }
    let model = job.reading.open(input)?;
    if reel.is_none() && plan.items.len() == 1 && is_small(&model, settings) {
        // Reading has taken all the huge pages that one small picture will fill.
        rastrum_platform::memory::stop_taking_huge_pages();
    }
    // Threads that start after the reader's have ended take over their memory.
    let renderer = match renderer {
        Some(renderer) => renderer,
        None => renderer.insert(drawing.renderer(job.reading.threads)?),
    };
    job.warnings.extend_from_slice(model.warnings());
    if let Some(reel) = reel {
        job.warnings.extend(filming.warning(&reel));
        job.warnings.extend(warnings_of(
            input,
            filming.shoot(&reel, &model, (settings, drawing.time.unwrap_or(0.0)), renderer)?,
        ));
        return Ok(());
    }
    let survey_output =
        |file: &Option<PathBuf>| file.as_ref().map_or(output.clone(), |it| destination(&job.item.expand(it)));
    output.spare(&model)?;
    surveys.asked().try_for_each(|(_, file)| survey_output(file).spare(&model))?;
    let picture = renderer.render(&model, settings).map_err(|error| match error.kind() {
        ErrorKind::Input => Failure::Run(format!("{}: {error}", input.display())),
        _ => error.into(),
    })?;
    job.warnings.extend(warnings_of(input, picture.report()));
    for (survey, file) in surveys.asked() {
        survey.write(renderer, &model, settings, &survey_output(file))?;
    }
    if surveys.asked().all(|(_, file)| file.is_some()) { output.write(&picture) } else { Ok(()) }
}
