//! Descent's levels and archives.

use glam::DVec3;
use rastrum_formats::ReadOptions;
use rastrum_scene::Bounds;
use rastrum_scene::dungeon::{Cell, Dungeon};

use crate::real_files::{corpus, open_with, table};
use crate::{assert_says, assert_sound, bounds, only, read, read_with, refusal};

/// A number in 16.16 fixed point.
fn fixed(value: f32) -> [u8; 4] {
    ((value * 65_536.0) as i32).to_le_bytes()
}

/// A level of version 1 whose mine is one cube, of side 20 about the origin. Its game data starts where it ends.
fn one_cube(is_inside_out: bool) -> Vec<u8> {
    let mut mine = vec![0]; // The mine's version.
    mine.extend([8_u16, 1].map(u16::to_le_bytes).concat()); // How many vertices and segments it has.
    for [x, y, z] in Cell::CUBE {
        let x = if is_inside_out { -x } else { x };
        mine.extend([x, y, -z].map(|unit| fixed(10.0 * unit)).concat());
    }
    mine.push(0); // No side is linked.
    mine.extend((0..8_u16).flat_map(u16::to_le_bytes));
    mine.extend([0, 0]); // The static light.
    mine.push(0); // No side has a door.
    for texture in 0..6_u16 {
        mine.extend(texture.to_le_bytes());
        let u_v_and_light = [0, 2048, 0x4000].map(u16::to_le_bytes).concat();
        mine.extend(u_v_and_light.repeat(4));
    }

    let mine_offset = 16;
    let header = [1, mine_offset, mine_offset + mine.len() as u32].map(u32::to_le_bytes).concat();
    [b"LVLP".as_slice(), &header, &mine].concat()
}

/// Game data, to go at `offset` in a level, whose only object is the player's start at (2, 3, 4).
fn game_data(offset: usize) -> Vec<u8> {
    let mut game = [0x6705_u16, 25].map(u16::to_le_bytes).concat(); // The signature and version.
    game.resize(35, 0);
    let objects_offset = (offset + game.len() + 8) as u32;
    game.extend([objects_offset, 1].map(u32::to_le_bytes).concat());
    game.extend([4, 0, 0, 0, 0, 0]); // The kind of object, and five fields that do not matter.
    game.extend(0_u16.to_le_bytes()); // Its segment.
    let position_and_axes = [[2.0, 3.0, 4.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    game.extend(position_and_axes.into_iter().flatten().flat_map(fixed));
    game
}

fn archive_member(name: &[u8; 13], data: &[u8]) -> Vec<u8> {
    [name.as_slice(), &(data.len() as u32).to_le_bytes(), data].concat()
}

#[test]
fn a_cube_holds_its_middle_even_if_it_was_saved_inside_out() {
    for is_inside_out in [false, true] {
        let scene = read("a", one_cube(is_inside_out)).scene;
        assert_eq!(scene.polygon_count(), 6);
        assert_eq!(scene.images.len(), 6);
        assert_eq!(bounds(&scene).max, DVec3::splat(10.0));
        assert_eq!(Dungeon::of(&scene).unwrap().locate(DVec3::splat(9.0), None), Some(0));
    }
}

#[test]
fn a_level_whose_start_is_cut_off_says_so() {
    let mut file = one_cube(false);
    let game_offset = file.len();
    file.extend(game_data(game_offset));

    let whole = read("a.rdl", &file);
    assert_eq!(whole.scene.nodes[0].transform.translation, DVec3::new(2.0, 3.0, -4.0));
    assert!(whole.warnings.is_empty());
    for length in game_offset..file.len() {
        assert_says(&read("a.rdl", &file[..length]).warnings[0], &["a.rdl", "player's start"]);
    }
}

#[test]
fn an_archive_lists_its_levels() {
    let text = archive_member(b"a.txt\0\0\0\0\0\0\0\0", b"x");
    let level = archive_member(b"One.rdl\0junk\0", &one_cube(false));
    let hog = [b"DHF".as_slice(), &text, &level].concat();
    assert_eq!(read_with("a.hog", &hog, &only("one.RDL")).unwrap().objects, ["One.rdl"]);
    assert_says(&read_with("a.hog", &hog, &only("two")).unwrap_err().to_string(), &["'One.rdl'"]);
    assert_says(&refusal("a.hog", &hog[..60]), &["a.hog", "byte 38", "ends early"]);
}

fn neighbours(cell: &Cell) -> impl Iterator<Item = u32> {
    cell.sides.into_iter().filter_map(|side| side.neighbour)
}

/// How many cells can be reached from `start` through portals.
fn reachable_count(dungeon: &Dungeon, start: u32) -> usize {
    let mut reached = vec![start];
    let mut visited = 0;
    while let Some(&cell) = reached.get(visited) {
        for neighbour in neighbours(&dungeon.cells()[cell as usize]) {
            if !reached.contains(&neighbour) {
                reached.push(neighbour);
            }
        }
        visited += 1;
    }
    reached.len()
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn period_levels_have_their_recorded_cells_box_and_heading() {
    // The table's columns.
    const FILE: usize = 0;
    const MEMBER: usize = 1;
    const VERTICES: usize = 4;
    const SEGMENTS: usize = 5;
    const LINKED_SIDES: usize = 6;
    const REACHABLE: usize = 12;
    const START_SEGMENT: usize = 13;
    const START_FORWARD: usize = 15;
    const BOX_MIN: usize = 16;
    const BOX_MAX: usize = 17;

    for row in table("descent/expected.tsv") {
        let count = |column: usize| row[column].parse::<usize>().unwrap();
        let assert_near = |found: DVec3, column: usize| {
            let expected: Vec<f64> = row[column].split(' ').map(|number| number.parse().unwrap()).collect();
            assert!(found.abs_diff_eq(DVec3::from_slice(&expected), 1e-3), "column {column} of {row:?}");
        };
        let options = if row[MEMBER] == "-" { ReadOptions::default() } else { only(&row[MEMBER]) };
        let scene = open_with(&corpus("descent").join(&row[FILE]), &options).unwrap().scene;
        assert_sound(&scene);

        let dungeon = Dungeon::of(&scene).unwrap();
        assert_eq!(dungeon.vertices().len(), count(VERTICES));
        assert_eq!(dungeon.cells().len(), count(SEGMENTS));
        assert_eq!(dungeon.cells().iter().flat_map(neighbours).count(), count(LINKED_SIDES));
        assert_eq!(reachable_count(dungeon, count(START_SEGMENT) as u32), count(REACHABLE));

        // The table is in the file's axes, where z is negated.
        let Bounds { min, max } = bounds(&scene);
        assert_near(min.with_z(-max.z), BOX_MIN);
        assert_near(max.with_z(-min.z), BOX_MAX);
        let camera = scene.nodes[0].transform;
        let forward = -camera.matrix3.z_axis;
        assert_near(forward.with_z(-forward.z), START_FORWARD);
        assert!(dungeon.locate(camera.translation, None).is_some());
    }
}
