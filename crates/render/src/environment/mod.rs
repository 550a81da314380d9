//! Image-based light: what reaches a surface from all around, prefiltered once so that a pixel only looks it up.
//!
//! This is the split-sum approximation of Karis, "Real Shading in Unreal Engine 4" (2013). Diffuse light comes from
//! `irradiance`, and specular light from `radiance`, whose levels `prefilter` makes.

mod cells;
mod equirectangular;
mod irradiance;
pub(crate) mod map;
mod octahedral;
mod prefilter;
mod radiance;
mod rgb9e5;
mod studio;
#[cfg(test)]
mod studio_design;
#[cfg(test)]
mod tests;
