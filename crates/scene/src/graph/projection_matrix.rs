//! OpenGL's projection matrices, taken apart into a mapping onto the picture and two clip planes.
//!
//! The renderer keeps depth in a form of its own, so a matrix's z row says only where the near and far planes are.

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};

/// An entry counts as zero below this fraction of the largest in its row.
const ROUNDING: f64 = 1e-12;

/// The corners of the picture in normalised device coordinates (NDC).
const CORNERS: [DVec2; 4] = [DVec2::new(-1.0, -1.0), DVec2::new(1.0, -1.0), DVec2::new(-1.0, 1.0), DVec2::ONE];

/// What a projection matrix does to points of camera space, which looks along -z.
#[derive(Clone, Copy, Debug)]
pub struct ViewVolume {
    /// To (x w, y w, distance ahead), where x and y are NDC. w is the distance ahead, or 1 if it is orthographic.
    pub to_ndc: DAffine3,
    /// Whether its rays are parallel.
    pub is_orthographic: bool,
    /// Where it starts.
    pub near: DepthLimit,
    /// Where it ends.
    pub far: DepthLimit,
}

/// The near or the far end of a view volume.
#[derive(Clone, Copy, Debug)]
pub struct DepthLimit {
    /// The distance ahead, which may be infinite. For an oblique plane, it is a bound on all that is in the picture.
    pub distance: f64,
    /// The plane in camera space, positive on the side that is drawn, unless it is parallel to the picture.
    pub oblique_plane: Option<DVec4>,
}

impl DepthLimit {
    /// A plane that is parallel to the picture.
    pub fn at(distance: f64) -> Self {
        Self { distance, oblique_plane: None }
    }
}

impl ViewVolume {
    /// The volume that `matrix` maps to -w <= x, y, z <= w. Its z may run either way.
    ///
    /// # Errors
    /// Says why `matrix` is no camera's projection.
    pub fn of(matrix: &DMat4) -> Result<Self, &'static str> {
        if !matrix.is_finite() {
            return Err("a projection matrix must be sixteen finite numbers");
        }
        let w_row = without_rounding(matrix.row(3));
        let is_perspective = w_row.z < 0.0 && w_row.xyw() == DVec3::ZERO;
        let is_orthographic = w_row.w > 0.0 && w_row.xyz() == DVec3::ZERO;
        if !is_perspective && !is_orthographic {
            return Err("a projection matrix is four columns, and its last row must be a positive multiple of \
                        (0, 0, -1, 0) or (0, 0, 0, 1)");
        }
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| without_rounding(matrix.row(row)) / (w_row.w - w_row.z));
        if is_perspective && (x.w != 0.0 || y.w != 0.0) {
            return Err("a perspective matrix must have its eye at the origin; move the camera with a pose");
        }

        let linear = DMat3::from_cols(x.xyz(), y.xyz(), DVec3::NEG_Z).transpose();
        let to_ndc = DAffine3::from_mat3_translation(linear, DVec3::new(x.w, y.w, 0.0));
        let from_ndc = to_ndc.inverse();
        // The sign of the rate at which NDC z changes along a ray.
        let z_direction = if is_orthographic { z.xyz().dot(from_ndc.matrix3.z_axis) } else { -z.w };
        if !from_ndc.is_finite() || !z_direction.is_normal() {
            return Err("a projection matrix must have an inverse");
        }

        let rays = CORNERS.map(|corner| Ray::through(corner, &from_ndc, is_orthographic));
        let near = near_limit(w + z * z_direction.signum(), &rays);
        let far = far_limit(w - z * z_direction.signum(), &rays);
        if near.distance < far.distance {
            Ok(Self { to_ndc, is_orthographic, near, far })
        } else {
            Err("a projection matrix must have room between its near and far planes, ahead of the eye")
        }
    }

    /// Half the picture's height: a tangent under perspective, and otherwise a length.
    pub fn half_height(&self) -> f64 {
        self.to_ndc.matrix3.row(1).truncate().length().recip()
    }
}

/// The points that land on one spot of the picture: `origin + step * distance ahead`.
struct Ray {
    origin: DVec3,
    step: DVec3,
}

impl Ray {
    fn through(ndc: DVec2, from_ndc: &DAffine3, is_orthographic: bool) -> Self {
        if is_orthographic {
            Self { origin: from_ndc.transform_point3(ndc.extend(0.0)), step: from_ndc.matrix3.z_axis }
        } else {
            Self { origin: DVec3::ZERO, step: from_ndc.transform_vector3(ndc.extend(1.0)) }
        }
    }

    /// The distance ahead at which it crosses to the positive side of `plane`; infinite if it never does.
    fn entry(&self, plane: DVec4) -> f64 {
        let slope = plane.xyz().dot(self.step);
        if slope > 0.0 { -plane.dot(self.origin.extend(1.0)) / slope } else { f64::INFINITY }
    }
}

fn near_limit(plane: DVec4, rays: &[Ray]) -> DepthLimit {
    let distance = rays.iter().map(|ray| ray.entry(plane)).fold(f64::INFINITY, f64::min);
    DepthLimit { distance, oblique_plane: if_oblique(plane) }
}

fn far_limit(plane: DVec4, rays: &[Ray]) -> DepthLimit {
    let distance = rays.iter().map(|ray| ray.entry(-plane)).fold(f64::NEG_INFINITY, f64::max);
    DepthLimit { distance, oblique_plane: if_oblique(plane) }
}

fn if_oblique(plane: DVec4) -> Option<DVec4> {
    (plane.xy() != DVec2::ZERO).then_some(plane)
}

/// `row` without the traces that inverting or multiplying matrices leaves where zeros belong. Its last entry is in other
/// units than the rest, so it is only judged, and is no measure for them.
fn without_rounding(row: DVec4) -> DVec4 {
    let threshold = DVec4::splat(row.xyz().abs().max_element() * ROUNDING);
    DVec4::select(row.abs().cmplt(threshold), DVec4::ZERO, row)
}
