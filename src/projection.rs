//! Between points of world space and pixels.

use crate::{Error, Model, Result, Settings};

impl Model {
    /// Where `point`, in world space, is in the picture that `settings` give: its x, its y and its depth.
    ///
    /// x and y are in pixels from the picture's top left corner, so the pixel in column `i` and row `j` has its centre
    /// at `(i + 0.5, j + 0.5)`. The depth is the distance ahead of the camera along its axis, as in
    /// [`Renderer::depths`](crate::Renderer::depths). A point need not be in view, but under perspective one that is not
    /// ahead of the camera has no place, and gives `None`.
    ///
    /// ```
    /// use rastrum::{Model, Projection, Settings};
    ///
    /// let model = Model::open("samples/rastrum.obj")?;
    /// let lens = Projection::pinhole(500.0, 500.0, 300.0, 250.0);
    /// let camera = Settings::new().size(640, 480).eye([0.0, 0.0, 8.0]).target([0.0; 3]).projection(lens);
    /// assert_eq!(model.project(&camera, [2.0, 1.0, 4.0])?, Some([550.0, 125.0, 4.0]));
    /// assert_eq!(model.project(&camera, [0.0, 0.0, 9.0])?, None);
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a setting is out of range, or the point is not finite.
    pub fn project(&self, settings: &Settings, point: [f64; 3]) -> Result<Option<[f64; 3]>> {
        let projected = rastrum_render::project(&self.prepared, settings, point.into()).map_err(Error::drawing)?;
        Ok(projected.map(Into::into))
    }

    /// The point of world space that has this x, y and depth: the inverse of [`project`](Self::project).
    ///
    /// ```
    /// use rastrum::{Model, Projection, Renderer, Settings};
    ///
    /// let model = Model::open("samples/rastrum.obj")?;
    /// let camera = Settings::new().size(64, 48).projection(Projection::perspective(40.0));
    /// let depths = Renderer::new()?.depths(&model, &camera)?;
    /// let mut cloud = Vec::new();
    /// for (pixel, &depth) in depths.iter().enumerate().filter(|(_, depth)| depth.is_finite()) {
    ///     let x = (pixel % 64) as f64 + 0.5;
    ///     let y = (pixel / 64) as f64 + 0.5;
    ///     cloud.push(model.unproject(&camera, [x, y, depth.into()])?);
    /// }
    /// # assert!(!cloud.is_empty());
    /// # Ok::<(), rastrum::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a setting is out of range, a number is not finite, or under perspective the depth is not above 0.
    pub fn unproject(&self, settings: &Settings, projected: [f64; 3]) -> Result<[f64; 3]> {
        rastrum_render::unproject(&self.prepared, settings, projected.into()).map(Into::into).map_err(Error::drawing)
    }
}
