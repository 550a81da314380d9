//! Models and views that many tests use.

/// A square two units wide about the origin, which faces +z.
pub const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n";

/// [`SQUARE`] with texture coordinates that span a whole picture.
pub const TEXTURED_SQUARE: &str =
    "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";

/// A PLG cube of 100 units a side, in *Black Art*'s shaded blue.
pub const CUBE: &str = "cube 8 6 ; left-handed\n\
    50 50 50\n-50 50 50\n-50 50 -50\n50 50 -50\n50 -50 50\n-50 -50 50\n-50 -50 -50\n50 -50 -50\n\
    0x109f 4 0 1 2 3\n0x109f 4 7 6 5 4\n0x109f 4 3 2 6 7\n0x109f 4 1 0 4 5\n0x109f 4 2 1 5 6\n0x109f 4 0 3 7 4\n";

/// Looks along -z at the origin, so that a unit of the plane z = 0 is 16 pixels.
pub const HEAD_ON: &str = "--eye 0,0,2 --target 0,0,0 --fov 90 --size 64x64 --aa off --background transparent";
