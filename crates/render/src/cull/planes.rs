//! The six planes of a view frustum, for culling bounding spheres.

use glam::{DAffine3, DVec4};

use crate::camera::view::View;
use crate::math::sphere::DSphere;

/// The left, top, right, bottom, near and far planes, with unit normals that point inwards.
pub(super) struct FrustumPlanes(pub [DVec4; 6]);

impl FrustumPlanes {
    /// The planes in the space that `to_clip` leads from, by Gribb and Hartmann's method.
    #[inline]
    pub fn new(view: &View, to_clip: &DAffine3) -> Self {
        let [x, y, z] = [0, 1, 2].map(|row| to_clip.matrix3.row(row).extend(to_clip.translation[row]));
        let w = if view.is_orthographic() { DVec4::W } else { z };
        let [near, far] = match view.oblique_planes {
            Some(planes) => planes.map(|plane| x * plane.x + y * plane.y + z * plane.z + DVec4::ZERO.with_w(plane.w)),
            None => [z - DVec4::W * view.near, DVec4::W.with_w(view.far) - z],
        };
        let margin = view.margin();
        let planes =
            [x + w * margin, y + w * margin, w * (view.size.x + margin) - x, w * (view.size.y + margin) - y, near, far];
        Self(planes.map(|plane| plane / plane.truncate().length()))
    }

    /// Whether nothing within `sphere` can be in view.
    #[inline]
    pub fn exclude(&self, sphere: DSphere) -> bool {
        // Vertices are transformed in `f32`, so they may land a little outside an exact sphere.
        let reach = sphere.radius * (1.0 + 1e-5) + sphere.centre.abs().max_element() * 1e-6;
        let centre = sphere.centre.extend(1.0);
        self.0.iter().any(|plane| plane.dot(centre) < -reach)
    }
}
