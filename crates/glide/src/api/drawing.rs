//! Primitives, and the utilities that clip them to the clip window first.

use rastrum_glide_core::error::Result;
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::pointers::{CArray, non_null};
use rastrum_voodoo::{Device, Vertex, cut_polygon};

/// What programs add to a coordinate so that the float's rounding snaps it to sixteenths: 3 << 18, or 1 << 19.
const SNAP_BIASES: [f32; 2] = [786_432.0, 524_288.0];
/// The board's coordinates reach this far from zero.
const COORDINATE_RANGE: f32 = 2048.0;
const SUBPIXELS: f32 = 16.0;

exports! {
    fn grDrawPoint(session, point: Option<&Vertex>) {
        session.device_for_drawing()?.point(non_null(point)?);
    }

    fn grDrawLine(session, from: Option<&Vertex>, to: Option<&Vertex>) {
        session.device_for_drawing()?.line(non_null(from)?, non_null(to)?);
    }

    fn grDrawTriangle(session, a: Option<&Vertex>, b: Option<&Vertex>, c: Option<&Vertex>) {
        session.device_for_drawing()?.triangle(non_null(a)?, non_null(b)?, non_null(c)?);
    }

    fn grDrawPolygon(session, count: i32, indices: CArray<i32>, vertices: CArray<Vertex>) {
        session.device_for_drawing()?.polygon(&indexed_vertices(count, &indices, &vertices)?);
    }

    fn grDrawPolygonVertexList(session, count: i32, vertices: CArray<Vertex>) {
        session.device_for_drawing()?.polygon(vertex_list(count, &vertices)?);
    }

    fn grDrawPlanarPolygon(session, count: i32, indices: CArray<i32>, vertices: CArray<Vertex>) {
        session.device_for_drawing()?.planar_polygon(&indexed_vertices(count, &indices, &vertices)?);
    }

    fn grDrawPlanarPolygonVertexList(session, count: i32, vertices: CArray<Vertex>) {
        session.device_for_drawing()?.planar_polygon(vertex_list(count, &vertices)?);
    }

    fn grAADrawPoint(session, point: Option<&Vertex>) {
        session.device_for_drawing()?.smooth_point(non_null(point)?);
    }

    fn grAADrawLine(session, from: Option<&Vertex>, to: Option<&Vertex>) {
        session.device_for_drawing()?.smooth_line(non_null(from)?, non_null(to)?);
    }

    fn grAADrawTriangle(
        session, a: Option<&Vertex>, b: Option<&Vertex>, c: Option<&Vertex>, smooth_ab: i32, smooth_bc: i32,
        smooth_ca: i32,
    ) {
        let edges = [smooth_ab != 0, smooth_bc != 0, smooth_ca != 0];
        session.device_for_drawing()?.smooth_triangle(non_null(a)?, non_null(b)?, non_null(c)?, edges);
    }

    fn grAADrawPolygon(session, count: i32, indices: CArray<i32>, vertices: CArray<Vertex>) {
        session.device_for_drawing()?.smooth_polygon(&indexed_vertices(count, &indices, &vertices)?);
    }

    fn grAADrawPolygonVertexList(session, count: i32, vertices: CArray<Vertex>) {
        session.device_for_drawing()?.smooth_polygon(vertex_list(count, &vertices)?);
    }

    fn guDrawTriangleWithClip(session, a: Option<&Vertex>, b: Option<&Vertex>, c: Option<&Vertex>) {
        let device = session.device_for_drawing()?;
        device.polygon(&clip_to_window(device, &[*non_null(a)?, *non_null(b)?, *non_null(c)?]));
    }

    fn guAADrawTriangleWithClip(session, a: Option<&Vertex>, b: Option<&Vertex>, c: Option<&Vertex>) {
        let device = session.device_for_drawing()?;
        device.smooth_polygon(&clip_to_window(device, &[*non_null(a)?, *non_null(b)?, *non_null(c)?]));
    }

    fn guDrawPolygonVertexListWithClip(session, count: i32, vertices: CArray<Vertex>) {
        let device = session.device_for_drawing()?;
        device.polygon(&clip_to_window(device, vertex_list(count, &vertices)?));
    }
}

fn vertex_list(count: i32, vertices: &CArray<Vertex>) -> Result<&[Vertex]> {
    vertices.slice(count.max(0) as usize)
}

fn indexed_vertices(count: i32, indices: &CArray<i32>, vertices: &CArray<Vertex>) -> Result<Vec<Vertex>> {
    let indices = indices.slice(count.max(0) as usize)?;
    indices.iter().map(|&index| vertices.read(index as isize)).collect()
}

/// The part of a convex polygon that is within the clip window and the screen, on the subpixel grid.
fn clip_to_window(device: &Device, corners: &[Vertex]) -> Vec<Vertex> {
    let mut polygon = corners.to_vec();
    for corner in &mut polygon {
        corner.x = without_snap_bias(corner.x);
        corner.y = without_snap_bias(corner.y);
    }

    let [min_x, min_y, max_x, max_y] = device.state().clip.map(f32::from);
    let [width, height] = device.size();
    cut_polygon(&mut polygon, |corner| corner.x - min_x);
    cut_polygon(&mut polygon, |corner| corner.y - min_y);
    cut_polygon(&mut polygon, |corner| max_x.min(width as f32) - corner.x);
    cut_polygon(&mut polygon, |corner| max_y.min(height as f32) - corner.y);

    for corner in &mut polygon {
        corner.x = (corner.x * SUBPIXELS).round() / SUBPIXELS;
        corner.y = (corner.y * SUBPIXELS).round() / SUBPIXELS;
    }
    polygon
}

/// The board drops a snap bias by wrapping, but clipping needs the true coordinate.
fn without_snap_bias(coordinate: f32) -> f32 {
    for bias in SNAP_BIASES {
        if (coordinate - bias).abs() < COORDINATE_RANGE {
            return coordinate - bias;
        }
    }
    coordinate
}
