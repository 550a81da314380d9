//! Primitives, the clipping utilities and the camera helpers.

use rastrum_voodoo::{Device, Vertex, cut_polygon};

use crate::boundary::{Array, Fault, Outcome, exports, need};

type Corner<'a> = Option<&'a Vertex>;

fn listed(count: i32, vertices: &Array<Vertex>) -> Outcome<&[Vertex]> {
    vertices.get(count.max(0) as usize)
}

fn indexed(count: i32, indices: &Array<i32>, vertices: &Array<Vertex>) -> Outcome<Vec<Vertex>> {
    indices.get(count.max(0) as usize)?.iter().map(|&index| Ok(vertices.skip(index as isize)?.get(1)?[0])).collect()
}

/// The part of a polygon within the scissor, on the board's grid.
fn clipped(device: &Device, corners: &[Vertex]) -> Vec<Vertex> {
    let unbiased =
        |at: f32| at - [786_432.0, 524_288.0].into_iter().find(|bias| (at - bias).abs() < 2048.0).unwrap_or(0.0);
    let mut corners: Vec<_> = corners.iter().map(|it| Vertex { x: unbiased(it.x), y: unbiased(it.y), ..*it }).collect();
    let ([left, top, right, bottom], [width, height]) = (device.state().clip.map(f32::from), device.size());
    cut_polygon(&mut corners, |corner| corner.x - left);
    cut_polygon(&mut corners, |corner| corner.y - top);
    cut_polygon(&mut corners, |corner| right.min(width as f32) - corner.x);
    cut_polygon(&mut corners, |corner| bottom.min(height as f32) - corner.y);
    for corner in &mut corners {
        [corner.x, corner.y] = [corner.x, corner.y].map(|at| (at * 16.0).round() / 16.0);
    }
    corners
}

exports! {
    fn grDrawPoint(session, point: Corner) {
        session.canvas()?.point(need(point)?);
    }
    fn grDrawLine(session, from: Corner, to: Corner) {
        session.canvas()?.line(need(from)?, need(to)?);
    }
    fn grDrawTriangle(session, a: Corner, b: Corner, c: Corner) {
        session.canvas()?.triangle(need(a)?, need(b)?, need(c)?);
    }
    fn grDrawPolygon(session, count: i32, indices: Array<i32>, vertices: Array<Vertex>) {
        session.canvas()?.polygon(&indexed(count, &indices, &vertices)?);
    }
    fn grDrawPolygonVertexList(session, count: i32, vertices: Array<Vertex>) {
        session.canvas()?.polygon(listed(count, &vertices)?);
    }
    fn grDrawPlanarPolygon(session, count: i32, indices: Array<i32>, vertices: Array<Vertex>) {
        session.canvas()?.planar_polygon(&indexed(count, &indices, &vertices)?);
    }
    fn grDrawPlanarPolygonVertexList(session, count: i32, vertices: Array<Vertex>) {
        session.canvas()?.planar_polygon(listed(count, &vertices)?);
    }
    fn grAADrawPoint(session, point: Corner) {
        session.canvas()?.smooth_point(need(point)?);
    }
    fn grAADrawLine(session, from: Corner, to: Corner) {
        session.canvas()?.smooth_line(need(from)?, need(to)?);
    }
    fn grAADrawTriangle(session, a: Corner, b: Corner, c: Corner, ab: i32, bc: i32, ca: i32) {
        session.canvas()?.smooth_triangle(need(a)?, need(b)?, need(c)?, [ab != 0, bc != 0, ca != 0]);
    }
    fn grAADrawPolygon(session, count: i32, indices: Array<i32>, vertices: Array<Vertex>) {
        session.canvas()?.smooth_polygon(&indexed(count, &indices, &vertices)?);
    }
    fn grAADrawPolygonVertexList(session, count: i32, vertices: Array<Vertex>) {
        session.canvas()?.smooth_polygon(listed(count, &vertices)?);
    }
    fn guDrawTriangleWithClip(session, a: Corner, b: Corner, c: Corner) {
        let device = session.canvas()?;
        device.polygon(&clipped(device, &[*need(a)?, *need(b)?, *need(c)?]));
    }
    fn guAADrawTriangleWithClip(session, a: Corner, b: Corner, c: Corner) {
        let device = session.canvas()?;
        device.smooth_polygon(&clipped(device, &[*need(a)?, *need(b)?, *need(c)?]));
    }
    fn guDrawPolygonVertexListWithClip(session, count: i32, vertices: Array<Vertex>) {
        let device = session.canvas()?;
        device.polygon(&clipped(device, listed(count, &vertices)?));
    }

    fn GrlLookAt(session, ex: f32, ey: f32, ez: f32, tx: f32, ty: f32, tz: f32, ux: f32, uy: f32, uz: f32) {
        let camera = session.camera.unwrap_or_default().looking_at([ex, ey, ez], [tx, ty, tz], [ux, uy, uz]);
        let fault = Fault::Wrong("the eye is at the target, or up lies along the line of sight");
        session.camera = Some(camera.ok_or(fault)?);
    }
    fn GrlFrustum(session, top: f32, left: f32, bottom: f32, right: f32, near: f32, far: f32) {
        let camera = session.camera.unwrap_or_default().with_frustum([left, bottom, right, top], near, far);
        session.camera = Some(camera.ok_or(Fault::Wrong("the frustum encloses nothing"))?);
    }
    fn GrlProject(session, projected: Array<Vertex>, source: Array<Vertex>) -> i32 {
        // The two may be one vertex.
        let (source, size) = (source.get(1)?[0], session.device()?.size());
        let result = session.camera.unwrap_or_default().project(&source, size);
        projected.get_mut(1)?[0] = result.unwrap_or(Vertex { x: f32::NAN, y: f32::NAN, ..source });
        result.is_some().into()
    }
    fn GrlDrawTriangle(session, a: Corner, b: Corner, c: Corner) {
        session.camera.unwrap_or_default().draw(session.canvas()?, [need(a)?, need(b)?, need(c)?]);
    }
}
