//! One frame: the scene is posed and deformed, the camera is placed, instances are culled, and a look's passes run.

use glam::DVec3;
use rastrum_pool::ThreadPool;
use rastrum_raster::Rasterizer;
use rastrum_raster::simd::{InstructionSet, Simd};
use rastrum_scene::Pose;

use crate::camera::picture_size::picture_size;
use crate::camera::view::{View, Viewpoint, chosen_camera};
use crate::contact_sheet;
use crate::cull::visible_set::VisibleSet;
use crate::error::DrawError;
use crate::frame::buffers::Buffers;
use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::geometry::binner::Binner;
use crate::looks::table::{Looks, mesh_variant, native_lens};
use crate::passes::aov::AovPass;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::deformed::DeformedMeshes;
use crate::prepare::posed::PosedScene;
use crate::prepare::scene::PreparedScene;
use crate::report::{Report, Visibility};
use crate::settings::builder::Settings;

/// A handle on the thread pool, and working memory. Once that has grown to fit a scene, a frame allocates nothing.
pub struct Renderer {
    stages: Stages,
    looks: Looks,
    aov_pass: AovPass,
}

/// The working memory of the stages that every look goes through.
struct Stages {
    pool: ThreadPool,
    rasterizer: Rasterizer,
    binner: Binner,
    pose: Pose,
    deformed: DeformedMeshes,
    visible: VisibleSet,
}

impl Renderer {
    /// A renderer that uses `threads` threads, the caller's included; 0 means one for each core.
    ///
    /// # Errors
    /// If the processor lacks `simd`.
    pub fn new(threads: usize, simd: Simd) -> Result<Self, DrawError> {
        let instructions = InstructionSet::new(simd).ok_or(DrawError::Unavailable(simd))?;
        let rasterizer = Rasterizer::new(threads, instructions);
        let stages = Stages {
            pool: rasterizer.pool().clone(),
            rasterizer,
            binner: Binner::default(),
            pose: Pose::default(),
            deformed: DeformedMeshes::default(),
            visible: VisibleSet::default(),
        };
        Ok(Self { stages, looks: Looks::default(), aov_pass: AovPass::default() })
    }

    /// The number of threads, the caller's included.
    pub fn threads(&self) -> usize {
        self.stages.pool.threads()
    }

    /// The instruction set in use; never [`Simd::Auto`].
    pub fn simd(&self) -> Simd {
        self.stages.rasterizer.instructions().simd()
    }

    /// Draws `scene` into `pixels`: rows of red, green, blue and straight alpha, top row first.
    ///
    /// # Errors
    /// If a setting is out of range, or `pixels` is not the size that they give.
    pub fn draw(
        &mut self,
        scene: &PreparedScene,
        settings: &Settings,
        pixels: &mut [[u8; 4]],
    ) -> Result<Report, DrawError> {
        self.draw_buffers(scene, settings, Buffers::new().color(pixels))
    }

    /// Draws `scene` into each of `buffers`. The report is about the colours, if they are asked for.
    ///
    /// # Errors
    /// If a setting is out of range, there is no buffer, or one is not the size that the settings give.
    pub fn draw_buffers(
        &mut self,
        scene: &PreparedScene,
        settings: &Settings,
        mut buffers: Buffers,
    ) -> Result<Report, DrawError> {
        let size = picture_size(scene, settings)?.map(|side| side as usize);
        let [width, height] = size;
        buffers.check(width * height)?;
        if scene.scene().environment.is_collection && settings.eye.is_none() && settings.pose.is_none() {
            let draw_object = &mut |object: &_, settings: &_, cell: Buffers| self.draw_buffers(object, settings, cell);
            return contact_sheet::draw(scene, settings, buffers, size, draw_object);
        }

        let mut report = None;
        if buffers.color.is_some() {
            let look = scene.look(settings);
            let variant = mesh_variant(look, scene.scene(), settings);
            let passes = &mut |frame: &Frame, target: &mut RenderTarget| self.looks.draw(look, frame, target);
            report = Some(self.stages.run(scene, settings, variant, &mut buffers, passes)?);
        }
        // These need a snapshot of their own, since skins are deformed into the clusters that one look draws.
        if !buffers.aovs.is_empty() {
            let variant = Some(MeshVariant::new(settings.shading, false));
            let passes = &mut |frame: &Frame, target: &mut RenderTarget| self.aov_pass.draw(frame, target);
            report.get_or_insert(self.stages.run(scene, settings, variant, &mut buffers, passes)?);
        }
        Ok(report.unwrap_or_default())
    }
}

impl Stages {
    /// Takes a snapshot of `prepared`, and has `passes` draw it over a transparent background. `variant` names the
    /// clusters that they draw, if they draw any. `buffers` is left with the AOVs that they have not drawn.
    fn run(
        &mut self,
        prepared: &PreparedScene,
        settings: &Settings,
        variant: Option<MeshVariant>,
        buffers: &mut Buffers,
        passes: &mut dyn FnMut(&Frame, &mut RenderTarget),
    ) -> Result<Report, DrawError> {
        self.pose.update(prepared.scene(), settings.time);
        self.deformed.update(prepared, &self.pose, variant, &self.pool, self.rasterizer.instructions());
        let scene = PosedScene { prepared, pose: &self.pose, deformed: &self.deformed, prop: None };
        let view = &view_of(prepared, &self.pose, settings)?;
        self.visible.collect(&scene, view, &self.pool);

        let frame = Frame { scene, settings, view, visible: &self.visible, pool: &self.pool };
        let mut target = RenderTarget {
            rasterizer: &mut self.rasterizer,
            binner: &mut self.binner,
            pixels: buffers.color.take().unwrap_or_default(),
            clear_color: Some([0; 4]),
            aovs: std::mem::take(&mut buffers.aovs),
            visibility: Visibility::default(),
            warning: None,
        };
        passes(&frame, &mut target);
        let report = Report { blank: target.visibility.blank(), warning: target.warning };
        buffers.aovs = target.aovs;

        if self.binner.is_out_of_memory() {
            // Gives back the memory that the lost frame took.
            self.binner = Binner::default();
            return Err(DrawError::OutOfMemory);
        }
        Ok(report)
    }
}

/// The camera that `settings` give, with whatever they leave to the file or to framing filled in.
///
/// # Errors
/// If they give no picture.
pub fn viewpoint(scene: &PreparedScene, settings: &Settings) -> Result<Viewpoint, DrawError> {
    Ok(view_alone(scene, settings)?.viewpoint())
}

/// The x and y in pixels and the distance ahead of `point`; `None` if it is not ahead of a perspective camera.
///
/// # Errors
/// If `settings` give no picture, or `point` is not finite.
pub fn project(scene: &PreparedScene, settings: &Settings, point: DVec3) -> Result<Option<DVec3>, DrawError> {
    if !point.is_finite() {
        return Err(DrawError::Setting("a point to project must be three finite numbers"));
    }
    Ok(view_alone(scene, settings)?.project(point))
}

/// The point that [`project`] takes to `projected`.
///
/// # Errors
/// If `settings` give no picture, or there is no such point.
pub fn unproject(scene: &PreparedScene, settings: &Settings, projected: DVec3) -> Result<DVec3, DrawError> {
    if !projected.is_finite() {
        return Err(DrawError::Setting("a pixel's x, y and depth must be finite numbers"));
    }
    let point = view_alone(scene, settings)?.unproject(projected);
    point.ok_or(DrawError::Setting("under perspective, a depth must be above 0"))
}

/// The view without a frame. The scene is posed only if the camera depends on where its nodes are.
fn view_alone(scene: &PreparedScene, settings: &Settings) -> Result<View, DrawError> {
    let needs_pose = chosen_camera(scene, settings).is_some() || scene.is_editable() && settings.pose.is_some();
    let pose = if needs_pose { scene.scene().pose(settings.time) } else { Pose::default() };
    view_of(scene, &pose, settings)
}

fn view_of(scene: &PreparedScene, pose: &Pose, settings: &Settings) -> Result<View, DrawError> {
    let size = picture_size(scene, settings)?;
    let native_lens = if settings.native { native_lens(scene.look(settings)) } else { None };
    Ok(View::new(scene, pose, settings, size, native_lens))
}
