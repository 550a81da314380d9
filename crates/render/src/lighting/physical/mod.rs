//! glTF's physical material, lit by an environment and by punctual lights. All light here is linear.
//!
//! N is the normal, V points to the eye, L to the light, and H halfway between V and L. `alpha` is the square of glTF's
//! roughness. A light of strength 1 shows a white diffuse surface as 1, so no distribution has its usual 1/π.

mod albedo;
mod blur_pyramid;
pub(crate) mod brdf;
pub(crate) mod image_light;
mod iridescence;
pub(crate) mod layers;
pub(crate) mod refraction;
pub(crate) mod surface;
#[cfg(test)]
mod tests;
pub(crate) mod tone_map;
