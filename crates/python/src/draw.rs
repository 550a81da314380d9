//! Drawing one view or many into NumPy's arrays.

use std::sync::Mutex;

use numpy::{Element, PyReadwriteArrayDyn};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rastrum::{Buffers, Renderer};
use rastrum_pool::{ThreadPool, lock};

use crate::settings::Settings;
use crate::source::Source;
use crate::work::without_gil;

/// Renderers that no thread is using, each after the number of threads that it was asked for. They keep their working
/// memory, and the pool's workers alive.
static IDLE_RENDERERS: Mutex<Vec<(usize, Renderer)>> = Mutex::new(Vec::new());

/// The arrays for colour, depth, normals and ids. Each that is wanted has the views along its first axis.
#[derive(FromPyObject)]
pub struct Arrays<'py>(
    Option<PyReadwriteArrayDyn<'py, u8>>,
    Option<PyReadwriteArrayDyn<'py, f32>>,
    Option<PyReadwriteArrayDyn<'py, f32>>,
    Option<PyReadwriteArrayDyn<'py, u32>>,
);

/// One picture to be drawn, and then what came of it.
struct View<'a> {
    settings: &'a rastrum::Settings,
    color: Option<&'a mut [u8]>,
    depth: Option<&'a mut [f32]>,
    normals: Option<&'a mut [f32]>,
    ids: Option<&'a mut [u32]>,
    outcome: rastrum::Result<rastrum::Report>,
}

/// How many threads a request for `threads` gets; 0 asks for one for each core.
#[pyfunction]
pub fn thread_count(py: Python<'_>, threads: usize) -> PyResult<usize> {
    without_gil(py, || with_renderer(threads, |renderer| Ok(renderer.threads())))
}

/// Draws a view for each of `settings`, and returns the warnings. Depth is 0 where nothing is.
#[pyfunction]
pub fn draw(
    py: Python<'_>,
    source: Source,
    settings: Vec<Py<Settings>>,
    arrays: Arrays<'_>,
    threads: usize,
) -> PyResult<Vec<String>> {
    let Arrays(mut color, mut depth, mut normals, mut ids) = arrays;
    let count = settings.len();
    let mut color = split(&mut color, count)?;
    let mut depth = split(&mut depth, count)?;
    let mut normals = split(&mut normals, count)?;
    let mut ids = split(&mut ids, count)?;
    let mut views = Vec::with_capacity(count);
    for settings in &settings {
        views.push(View {
            settings: &settings.get().0,
            color: color.next(),
            depth: depth.next(),
            normals: normals.next(),
            ids: ids.next(),
            outcome: Ok(rastrum::Report::default()),
        });
    }

    source.with_model(py, |model, labels| {
        draw_views(model, labels, &mut views, threads)?;
        let mut warnings = Vec::new();
        for view in views {
            warnings.extend(view.outcome?.warnings());
        }
        Ok(warnings)
    })
}

/// An array's part for each of `count` views; none if there is no array.
fn split<'a, T: Element>(
    array: &'a mut Option<PyReadwriteArrayDyn<'_, T>>,
    count: usize,
) -> PyResult<impl Iterator<Item = &'a mut [T]>> {
    let values = array.as_mut().map(PyReadwriteArrayDyn::as_slice_mut).transpose()?.unwrap_or_default();
    let length = values.len().checked_div(count).ok_or_else(|| PyValueError::new_err("there is no view to draw"))?;
    Ok(values.chunks_mut(length.max(1)))
}

/// A view to a thread, if there are views enough, since that leaves no thread waiting between a frame's phases.
fn draw_views(
    model: &rastrum::Model,
    labels: Option<&[u32]>,
    views: &mut [View],
    threads: usize,
) -> rastrum::Result<()> {
    with_renderer(threads, |renderer| {
        let threads = renderer.threads();
        let (side_by_side, rest) = views.split_at_mut(if threads > 1 { views.len() / threads * threads } else { 0 });
        for view in rest {
            view.outcome = view.draw(renderer, model, labels);
        }
        if !side_by_side.is_empty() {
            ThreadPool::new(threads).for_each(side_by_side.iter_mut(), |_, view| {
                view.outcome = with_renderer(1, |renderer| view.draw(renderer, model, labels));
            });
        }
        Ok(())
    })
}

/// Lends a renderer with so many threads. One that panics is not kept.
fn with_renderer<T>(threads: usize, work: impl FnOnce(&mut Renderer) -> rastrum::Result<T>) -> rastrum::Result<T> {
    let idle = {
        let mut renderers = lock(&IDLE_RENDERERS);
        renderers.iter().rposition(|(asked, _)| *asked == threads).map(|index| renderers.remove(index))
    };
    let mut renderer = match idle {
        Some((_, renderer)) => renderer,
        None => Renderer::options().threads(threads).build()?,
    };
    let outcome = work(&mut renderer);
    lock(&IDLE_RENDERERS).push((threads, renderer));
    outcome
}

impl View<'_> {
    fn draw(
        &mut self,
        renderer: &mut Renderer,
        model: &rastrum::Model,
        labels: Option<&[u32]>,
    ) -> rastrum::Result<rastrum::Report> {
        let report = renderer.render_buffers(model, self.settings, self.buffers())?;
        for depth in self.depth.as_deref_mut().unwrap_or_default() {
            *depth = if *depth == f32::INFINITY { 0.0 } else { *depth };
        }
        if let (Some(ids), Some(labels)) = (&mut self.ids, labels) {
            for id in ids.iter_mut() {
                *id = labels.get(*id as usize).copied().unwrap_or(0);
            }
        }
        Ok(report)
    }

    fn buffers(&mut self) -> Buffers<'_> {
        let mut buffers = Buffers::new();
        if let Some(color) = &mut self.color {
            buffers = buffers.color(color.as_chunks_mut().0);
        }
        if let Some(depth) = &mut self.depth {
            buffers = buffers.depth(depth);
        }
        if let Some(normals) = &mut self.normals {
            buffers = buffers.normals(normals.as_chunks_mut().0);
        }
        if let Some(ids) = &mut self.ids {
            buffers = buffers.ids(ids);
        }
        buffers
    }
}
