//! The editable scene, which many threads may draw at once and one may edit.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2, PyReadonlyArrayDyn};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rastrum::{NodeId, Transform};

use crate::arrays::{columns, optional_rows, rows};
use crate::assets::{Light, Shape};
use crate::error::guarded;
use crate::model::Model;
use crate::options::look_named;
use crate::work::without_gil;

/// How far a pose's bottom row may be from 0, 0, 0, 1.
const AFFINE_TOLERANCE: f64 = 1e-5;

#[pyclass(frozen, module = "rastrum._native")]
pub struct Handle(NodeId);

#[pyclass(frozen, module = "rastrum._native")]
#[derive(Default)]
pub struct Scene(RwLock<LabelledScene>);

#[derive(Default)]
pub struct LabelledScene {
    pub scene: rastrum::Scene,
    /// What each node's pixels hold in a picture of ids, by the node's number.
    pub labels: Vec<u32>,
}

#[pymethods]
impl Scene {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add_empty(&self, py: Python<'_>) -> PyResult<Handle> {
        self.edit(py, |it| it.scene.add_empty(Transform::IDENTITY).map(Handle))
    }

    /// Returns the new node, and then the model's own in their order.
    fn attach(&self, model: &Bound<'_, Model>) -> PyResult<Vec<Handle>> {
        let Model(attached) = model.get();
        self.edit_without_gil(model.py(), |it| {
            let mut nodes = vec![it.scene.attach(attached, Transform::IDENTITY)?];
            let mut visited = 0;
            while let Some(&node) = nodes.get(visited) {
                nodes.extend(it.scene.children(node)?);
                visited += 1;
            }
            nodes.sort_unstable();
            Ok(nodes.into_iter().map(Handle).collect())
        })
    }

    fn remove(&self, py: Python<'_>, node: &Handle) -> PyResult<()> {
        self.edit(py, |it| it.scene.remove(node.0))
    }

    /// `node` and all that hang from it, by their numbers.
    fn subtree(&self, py: Python<'_>, node: &Handle) -> PyResult<Vec<u32>> {
        self.inspect(py, |scene| {
            let mut numbers = Vec::new();
            let mut pending = vec![node.0];
            while let Some(node) = pending.pop() {
                numbers.push(node.number());
                pending.extend(scene.children(node)?);
            }
            Ok(numbers)
        })
    }

    /// The number of the node that `node` hangs from.
    fn parent(&self, py: Python<'_>, node: &Handle) -> PyResult<Option<u32>> {
        self.inspect(py, |scene| Ok(scene.parent(node.0)?.map(NodeId::number)))
    }

    fn name(&self, py: Python<'_>, node: &Handle) -> PyResult<String> {
        self.inspect(py, |scene| scene.name(node.0).map(str::to_owned))
    }

    fn pose<'py>(&self, py: Python<'py>, node: &Handle) -> PyResult<Bound<'py, PyArray2<f64>>> {
        Ok(matrix(py, self.inspect(py, |scene| scene.transform(node.0))?))
    }

    fn world_pose<'py>(&self, py: Python<'py>, node: &Handle, time: f64) -> PyResult<Bound<'py, PyArray2<f64>>> {
        Ok(matrix(py, self.inspect(py, |scene| scene.world_transform(node.0, time))?))
    }

    fn set_pose(&self, py: Python<'_>, node: &Handle, pose: PyReadonlyArray2<'_, f64>) -> PyResult<()> {
        let columns = columns(&pose)?;
        let mut bottom_row = columns.iter().map(|&[.., bottom]| bottom).zip([0.0, 0.0, 0.0, 1.0]);
        if !bottom_row.all(|(found, affine)| (found - affine).abs() <= AFFINE_TOLERANCE) {
            return Err(PyValueError::new_err("a pose's bottom row must be 0, 0, 0, 1; is it transposed?"));
        }
        self.edit(py, |it| it.scene.set_transform(node.0, columns))
    }

    fn set_parent(&self, py: Python<'_>, node: &Handle, parent: Option<&Handle>) -> PyResult<()> {
        self.edit(py, |it| it.scene.set_parent(node.0, parent.map(|parent| parent.0)))
    }

    fn set_name(&self, py: Python<'_>, node: &Handle, name: &str) -> PyResult<()> {
        self.edit(py, |it| it.scene.set_name(node.0, name))
    }

    fn set_hidden(&self, py: Python<'_>, node: &Handle, is_hidden: bool) -> PyResult<()> {
        self.edit(py, |it| it.scene.set_hidden(node.0, is_hidden))
    }

    fn set_color(&self, py: Python<'_>, node: &Handle, color: Option<[u8; 4]>) -> PyResult<()> {
        self.edit(py, |it| it.scene.set_color(node.0, color))
    }

    fn set_label(&self, py: Python<'_>, node: &Handle, label: u32) -> PyResult<()> {
        let number = node.0.number() as usize;
        self.edit(py, |it| {
            it.labels.resize(it.labels.len().max(number + 1), 0);
            it.labels[number] = label;
            Ok(())
        })
    }

    fn set_shape(&self, py: Python<'_>, node: &Handle, shape: &Shape) -> PyResult<()> {
        self.edit(py, |it| it.scene.set_shape(node.0, &shape.0))
    }

    fn set_light(&self, py: Python<'_>, node: &Handle, light: &Light) -> PyResult<()> {
        self.edit(py, |it| it.scene.set_light(node.0, &light.0))
    }

    fn set_vertices(
        &self,
        py: Python<'_>,
        node: &Handle,
        positions: PyReadonlyArrayDyn<'_, f32>,
        normals: Option<PyReadonlyArrayDyn<'_, f32>>,
    ) -> PyResult<()> {
        let positions = rows(&positions)?;
        let normals = optional_rows(&normals)?;
        self.edit_without_gil(py, |it| it.scene.set_vertices(node.0, positions, normals))
    }

    fn set_look(&self, py: Python<'_>, name: &str) -> PyResult<()> {
        let look = look_named(name)?;
        self.edit(py, |it| {
            it.scene.set_look(look);
            Ok(())
        })
    }

    fn set_ambient(&self, py: Python<'_>, level: f32) -> PyResult<()> {
        self.edit(py, |it| it.scene.set_ambient(level))
    }

    fn set_fog(&self, py: Python<'_>, distance: f64, color: [u8; 3]) -> PyResult<()> {
        self.edit(py, |it| it.scene.set_fog(distance, color))
    }

    fn set_sky(&self, py: Python<'_>, sky: [u8; 3], ground: [u8; 3]) -> PyResult<()> {
        self.edit(py, |it| {
            it.scene.set_sky(sky, ground);
            Ok(())
        })
    }
}

#[pymethods]
impl Handle {
    #[getter]
    fn number(&self) -> u32 {
        self.0.number()
    }
}

impl Scene {
    /// Must be called without the GIL, since it may wait for an edit.
    pub fn read(&self) -> RwLockReadGuard<'_, LabelledScene> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// A quick look, which gives up the GIL only if it has to wait.
    fn inspect<T: Send>(
        &self,
        py: Python<'_>,
        look: impl FnOnce(&rastrum::Scene) -> rastrum::Result<T> + Send,
    ) -> PyResult<T> {
        match self.0.try_read() {
            Ok(state) => guarded(|| look(&state.scene)),
            Err(_) => without_gil(py, || look(&self.read().scene)),
        }
    }

    /// A quick edit, which gives up the GIL only if it has to wait.
    fn edit<T: Send>(
        &self,
        py: Python<'_>,
        edit: impl FnOnce(&mut LabelledScene) -> rastrum::Result<T> + Send,
    ) -> PyResult<T> {
        match self.0.try_write() {
            Ok(mut state) => guarded(|| edit(&mut state)),
            Err(_) => self.edit_without_gil(py, edit),
        }
    }

    fn edit_without_gil<T: Send>(
        &self,
        py: Python<'_>,
        edit: impl FnOnce(&mut LabelledScene) -> rastrum::Result<T> + Send,
    ) -> PyResult<T> {
        without_gil(py, || edit(&mut self.0.write().unwrap_or_else(PoisonError::into_inner)))
    }
}

fn matrix(py: Python<'_>, transform: Transform) -> Bound<'_, PyArray2<f64>> {
    let columns: [[f64; 4]; 4] = transform.into();
    Array2::from_shape_fn((4, 4), |(row, column)| columns[column][row]).into_pyarray(py)
}
