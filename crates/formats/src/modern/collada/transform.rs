//! Transforms: the elements that place a node, and the unit and up axis that an `<asset>` declares.

use glam::{DAffine3, DMat3, DMat4, DVec3};

use super::document::Element;
use crate::base::error::Error;
use crate::base::text;

/// One of the elements whose product, in the file's order, is a node's transform.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The index of its element, by which an animation finds it.
    pub element: usize,
    pub kind: Kind,
    /// Its numbers in the file's order, and then zeros.
    pub values: [f64; 16],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Translate,
    /// An axis, and an angle in degrees.
    Rotate,
    Scale,
    /// Row by row.
    Matrix,
    /// An eye, a point of interest and an up vector.
    LookAt,
    /// An angle in degrees, the axis that is turned by it, and the axis along which points move.
    Skew,
}

/// The transform elements of a `<node>`.
pub(super) fn steps(node: Element) -> Result<Vec<Step>, Error> {
    let mut steps = Vec::new();
    for element in node.children() {
        let (kind, count) = match element.name() {
            "translate" => (Kind::Translate, 3),
            "rotate" => (Kind::Rotate, 4),
            "scale" => (Kind::Scale, 3),
            "matrix" => (Kind::Matrix, 16),
            "lookat" => (Kind::LookAt, 9),
            "skew" => (Kind::Skew, 7),
            _ => continue,
        };
        node.document.spend(size_of::<Step>())?;
        let numbers = element.numbers()?;
        match numbers.get(..count) {
            Some(numbers) if numbers.iter().all(|number| number.is_finite()) => {
                let mut values = [0.0; 16];
                values[..count].copy_from_slice(numbers);
                steps.push(Step { element: element.index, kind, values });
            }
            _ => element.warn(&format!("a <{}> without {count} finite numbers is ignored", element.name())),
        }
    }
    Ok(steps)
}

pub(super) fn product(steps: &[Step]) -> DAffine3 {
    steps.iter().fold(DAffine3::IDENTITY, |product, step| product * step.to_affine())
}

/// A matrix that is written row by row.
pub(super) fn matrix(rows: &[f64; 16]) -> DAffine3 {
    DAffine3::from_mat4(DMat4::from_cols_array(rows).transpose())
}

impl Step {
    fn to_affine(self) -> DAffine3 {
        let vector = |at: usize| DVec3::from_slice(&self.values[at..]);
        let turned = match self.kind {
            Kind::Translate => return DAffine3::from_translation(vector(0)),
            Kind::Scale => return DAffine3::from_scale(vector(0)),
            Kind::Matrix => return matrix(&self.values),
            Kind::Rotate => {
                vector(0).try_normalize().map(|axis| DAffine3::from_axis_angle(axis, self.values[3].to_radians()))
            }
            Kind::LookAt => look_at(vector(0), vector(3), vector(6)),
            Kind::Skew => skew(self.values[0].to_radians(), vector(1), vector(4)),
        };
        // Exporters write no rotation as one about an axis of zero.
        turned.unwrap_or(DAffine3::IDENTITY)
    }
}

fn look_at(eye: DVec3, interest: DVec3, up: DVec3) -> Option<DAffine3> {
    let back = (eye - interest).normalize_or(DVec3::Z);
    let right = up.cross(back).try_normalize().or_else(|| back.any_orthogonal_vector().try_normalize())?;
    Some(DAffine3::from_cols(right, back.cross(right), back, eye))
}

/// RenderMan's skew: the shear parallel to `along` that turns `turned` towards it by `angle`.
fn skew(angle: f64, turned: DVec3, along: DVec3) -> Option<DAffine3> {
    let along = along.try_normalize()?;
    let across = turned.reject_from_normalized(along).try_normalize()?;
    let slope = turned.dot(along) / turned.dot(across);
    let shear = along * (libm::tan(libm::atan(slope) + angle) - slope);
    let shift = DMat3::from_cols(shear * across.x, shear * across.y, shear * across.z);
    Some(DAffine3::from_mat3(DMat3::IDENTITY + shift))
}

/// The unit and the axes in which a part of a document is given.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Space {
    metres_per_unit: f64,
    /// The rotation to the scene's axes.
    pub to_y_up: DMat3,
}

impl Space {
    /// Metres with y up, which are also Collada's defaults.
    pub const SCENE: Self = Self { metres_per_unit: 1.0, to_y_up: DMat3::IDENTITY };

    /// This space, changed by whatever the `<asset>` of `element` declares.
    pub fn within(mut self, element: Element) -> Self {
        let Some(asset) = element.child("asset") else { return self };
        if let Some(unit) = asset.child("unit")
            && let Some(metres) = unit.attribute("meter")
        {
            match text::number(metres.as_bytes()) {
                Some(metres) if metres.is_normal() && metres > 0.0 => self.metres_per_unit = metres,
                _ => unit.warn("a unit that is not a length above 0 is ignored"),
            }
        }
        if let Some(axis) = asset.child("up_axis") {
            match axis.text().to_ascii_uppercase().as_str() {
                "X_UP" => self.to_y_up = DMat3::from_cols(DVec3::Y, DVec3::NEG_X, DVec3::Z),
                "Y_UP" => self.to_y_up = DMat3::IDENTITY,
                "Z_UP" => self.to_y_up = DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y),
                _ => axis.warn("an up axis that is not X_UP, Y_UP or Z_UP is ignored"),
            }
        }
        self
    }

    /// The transform from this space to `outer`.
    pub fn to(self, outer: Self) -> DAffine3 {
        DAffine3::from_mat3(outer.to_y_up.transpose() * self.to_y_up * (self.metres_per_unit / outer.metres_per_unit))
    }
}
