//! The ids of the 3D Studio chunks that 3DSCONV reads.

// A whole file.
pub(super) const MESH_FILE: u16 = 0x4D4D;
pub(super) const PROJECT_FILE: u16 = 0xC23D;

// In a file.
pub(super) const EDITOR: u16 = 0x3D3D;
pub(super) const KEYFRAMER: u16 = 0xB000;

// In the editor.
pub(super) const MASTER_SCALE: u16 = 0x0100;
pub(super) const NAMED_OBJECT: u16 = 0x4000;
pub(super) const MATERIAL: u16 = 0xAFFF;

// In a material.
pub(super) const MATERIAL_NAME: u16 = 0xA000;
pub(super) const DIFFUSE: u16 = 0xA020;
pub(super) const TEXTURE_MAP: u16 = 0xA200;
pub(super) const MAP_FILE_NAME: u16 = 0xA300;
pub(super) const FLOAT_COLOR: u16 = 0x0010;
pub(super) const LINEAR_FLOAT_COLOR: u16 = 0x0013;

// In a named object.
pub(super) const MESH: u16 = 0x4100;
pub(super) const POINTS: u16 = 0x4110;
pub(super) const FACES: u16 = 0x4120;
pub(super) const MATERIAL_GROUP: u16 = 0x4130;
pub(super) const TEXTURE_COORDINATES: u16 = 0x4140;
pub(super) const MESH_MATRIX: u16 = 0x4160;

// In the keyframer. The ids from a mesh's node to the last are those of the kinds of node: cameras, lights and targets.
pub(super) const KEYFRAMER_HEADER: u16 = 0xB00A;
pub(super) const MESH_NODE: u16 = 0xB002;
pub(super) const LAST_NODE: u16 = 0xB007;

// In a node.
pub(super) const NODE_HEADER: u16 = 0xB010;
pub(super) const PIVOT: u16 = 0xB013;
pub(super) const POSITION_TRACK: u16 = 0xB020;
pub(super) const ROTATION_TRACK: u16 = 0xB021;
