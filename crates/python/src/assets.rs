//! The immutable things that scenes share.

use std::path::PathBuf;

use numpy::{PyReadonlyArray2, PyReadonlyArray3, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rastrum::{Alpha, Map, Mesh, Pattern, Picture, Wrap};

use crate::arrays::{Image, optional_rows, rows};
use crate::options::{Keyword, apply_all, choose};
use crate::work::without_gil;

const WRAPS: &[(&str, Wrap)] = &[("repeat", Wrap::Repeat), ("clamp", Wrap::Clamp), ("mirror", Wrap::Mirror)];
const ALPHAS: &[(&str, Alpha)] = &[("opaque", Alpha::Opaque), ("blend", Alpha::Blend)];

#[pyclass(frozen, module = "rastrum._native")]
pub struct Texture(rastrum::Texture);

#[pymethods]
impl Texture {
    #[new]
    fn new(py: Python<'_>, pixels: PyReadonlyArray3<'_, u8>, wrap: [String; 2], nearest: bool) -> PyResult<Self> {
        let Image { width, height, pixels } = Image::of(&pixels)?;
        let [across, down] = wrap.map(|name| choose("wrap", &name, WRAPS));
        let texture = without_gil(py, || rastrum::Texture::new(width, height, pixels))?.wrap(across?, down?);
        Ok(Self(if nearest { texture.nearest() } else { texture }))
    }

    /// The width, the height and the RGBA bytes of a picture's file.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<(u32, u32, Vec<u8>)> {
        let picture = without_gil(py, || Picture::open(path))?;
        Ok((picture.width(), picture.height(), picture.bytes().to_vec()))
    }
}

#[pyclass(frozen, module = "rastrum._native")]
pub struct Material(rastrum::Material);

#[pymethods]
impl Material {
    #[new]
    fn new(options: &Bound<'_, PyDict>) -> PyResult<Self> {
        apply_all(rastrum::Material::new(), options, apply_to_material).map(Self)
    }
}

fn apply_to_material(material: rastrum::Material, option: &Keyword<'_>) -> PyResult<rastrum::Material> {
    let texture = || Ok::<_, PyErr>(&option.value.cast::<Texture>()?.get().0);
    Ok(match option.name.as_str() {
        "color" => material.color(option.get()?),
        "texture" => material.texture(texture()?),
        "metallic_roughness_map" => material.map(Map::MetallicRoughness, texture()?),
        "normal_map" => material.map(Map::Normal, texture()?),
        "occlusion_map" => material.map(Map::Occlusion, texture()?),
        "emissive_map" => material.map(Map::Emissive, texture()?),
        "metallic_roughness" => {
            let [metallic, roughness] = option.get()?;
            material.metallic_roughness(metallic, roughness)
        }
        "specular" => {
            let (color, shininess) = option.get()?;
            material.specular(color, shininess)
        }
        "emissive" => material.emissive(option.get()?),
        "alpha" => material.alpha(option.get().map(Alpha::Mask).or_else(|_| option.choice(ALPHAS))?),
        "double_sided" => material.double_sided(option.get()?),
        "unlit" => material.unlit(option.get()?),
        "pyrender" => {
            let (base_color, emissive, has_normals) = option.get()?;
            material.pyrender(base_color, emissive, has_normals)
        }
        _ => return Err(option.unknown()),
    })
}

#[pyclass(frozen, module = "rastrum._native")]
pub struct Shape(pub rastrum::Shape);

#[pymethods]
impl Shape {
    /// Each row of `faces` is a polygon, a line or a point.
    #[new]
    fn new(
        positions: PyReadonlyArrayDyn<'_, f32>,
        faces: PyReadonlyArray2<'_, u32>,
        normals: Option<PyReadonlyArrayDyn<'_, f32>>,
        uvs: Option<PyReadonlyArrayDyn<'_, f32>>,
        colors: Option<PyReadonlyArrayDyn<'_, u8>>,
        material: &Bound<'_, Material>,
        flat: bool,
    ) -> PyResult<Self> {
        let positions = rows(&positions)?;
        let polygons = faces.as_slice()?.chunks(faces.shape()[1].max(1));
        let normals = optional_rows(&normals)?.unwrap_or_default();
        let uvs = optional_rows(&uvs)?.unwrap_or_default();
        let colors = optional_rows(&colors)?.unwrap_or_default();
        let Material(finish) = material.get();
        without_gil(material.py(), || {
            let mesh = Mesh::new(positions.iter().copied())
                .polygons(polygons)
                .normals(normals.iter().copied())
                .uvs(uvs.iter().copied())
                .vertex_colors(colors.iter().copied())
                .material(finish);
            rastrum::Shape::new(if flat { mesh.flat() } else { mesh }).map(Self)
        })
    }

    /// A `box` or a `plane` with these sides, or a `sphere` whose radius is the first of them.
    #[staticmethod]
    fn primitive(kind: &str, size: [f32; 3], segments: u32, material: &Bound<'_, Material>) -> PyResult<Self> {
        let [width, _, depth] = size;
        let Material(finish) = material.get();
        without_gil(material.py(), || {
            let mesh = match kind {
                "box" => Mesh::cuboid(size),
                "sphere" => Mesh::sphere(width, segments),
                _ => Mesh::grid([width, depth], segments),
            };
            rastrum::Shape::new(mesh.material(finish)).map(Self)
        })
    }

    fn with_material(&self, material: &Bound<'_, Material>) -> PyResult<Self> {
        let Material(finish) = material.get();
        without_gil(material.py(), || self.0.with_material(finish).map(Self))
    }

    #[getter]
    fn triangle_count(&self) -> u64 {
        self.0.triangle_count()
    }
}

#[pyclass(frozen, module = "rastrum._native")]
pub struct Light(pub rastrum::Light);

#[pymethods]
impl Light {
    /// `angle` is a spot's, and means nothing to the other kinds.
    #[new]
    fn new(kind: &str, angle: f64, options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let light = match kind {
            "directional" => rastrum::Light::directional(),
            "point" => rastrum::Light::point(),
            _ => rastrum::Light::spot(angle),
        };
        apply_all(light, options, apply_to_light).map(Self)
    }
}

fn apply_to_light(light: rastrum::Light, option: &Keyword<'_>) -> PyResult<rastrum::Light> {
    Ok(match option.name.as_str() {
        "color" => light.color(option.get()?),
        "intensity" => light.intensity(option.get()?),
        "falloff" => light.falloff(option.get()?),
        "range" => light.range(option.get()?),
        "shadows" => light.shadows(option.get()?),
        "inner_angle" => light.pattern(Pattern::Cone(option.get()?)),
        _ => return Err(option.unknown()),
    })
}

#[pyclass(frozen, module = "rastrum._native")]
pub struct EnvironmentMap(pub rastrum::EnvironmentMap);

#[pymethods]
impl EnvironmentMap {
    #[new]
    fn new(py: Python<'_>, pixels: PyReadonlyArray3<'_, f32>) -> PyResult<Self> {
        let Image { width, height, pixels } = Image::of(&pixels)?;
        without_gil(py, || rastrum::EnvironmentMap::from_pixels(width, height, pixels).map(Self))
    }

    /// Decodes the contents of a file called `name`.
    #[staticmethod]
    fn decode(py: Python<'_>, name: &str, contents: &[u8]) -> PyResult<Self> {
        without_gil(py, || rastrum::Model::options().environment_from_memory(name, contents).map(Self))
    }
}
