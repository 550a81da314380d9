//! Descent's levels and archives.

use glam::DVec3;
use rastrum_scene::dungeon::{Cell, Dungeon};

use crate::real_files::{corpus, open_with, table};
use crate::*;

/// One cube of version 1, with no game data.
fn level(mirror: f32) -> Vec<u8> {
    let mut file = [&b"LVLP"[..], &[1, 0, 0, 0, 16, 0, 0, 0, 0, 0, 0, 9], &[0, 8, 0, 1, 0]].concat();
    file.extend(
        Cell::CUBE
            .iter()
            .flat_map(|[x, y, z]| [x * mirror, *y, -z])
            .flat_map(|unit| ((unit * 655_360.0) as i32).to_le_bytes()),
    );
    file.extend([0].into_iter().chain((0..8).flat_map(|corner| [corner, 0])).chain([0; 3]));
    file.extend((0..6).flat_map(|texture| [&[texture, 0][..], &[0, 0, 0, 8, 0, 0x40].repeat(4)].concat()));
    file
}

#[test]
fn a_cube_holds_its_middle_even_if_it_was_saved_inside_out() {
    for mirror in [1.0, -1.0] {
        let scene = read("a", level(mirror)).scene;
        assert_eq!((scene.polygon_count(), scene.images.len(), bounds(&scene).max), (6, 6, DVec3::splat(10.0)));
        assert_eq!(Dungeon::of(&scene).unwrap().locate(DVec3::splat(9.0), None), Some(0));
    }
}

#[test]
fn a_level_whose_start_is_cut_off_says_so() {
    let mut file = level(1.0);
    let game = file.len() as u32;
    file[12..16].copy_from_slice(&game.to_le_bytes());
    file.extend([&[5, 0x67, 25, 0][..], &[0; 31], &(game + 43).to_le_bytes(), &[1, 0, 0, 0]].concat());
    file.extend([4, 0, 0, 0, 0, 0, 0, 0]);
    file.extend([2, 3, 4, 1, 0, 0, 0, 1, 0, 0, 0, 1_i32].iter().flat_map(|unit| (unit << 16).to_le_bytes()));

    let whole = read("a.rdl", &file);
    assert_eq!((whole.scene.nodes[0].transform.translation, whole.warnings.len()), (DVec3::new(2.0, 3.0, -4.0), 0));
    for length in game as usize..file.len() {
        assert_says(&read("a.rdl", &file[..length]).warnings[0], &["a.rdl", "player's start"]);
    }
}

#[test]
fn an_archive_lists_its_levels() {
    let member = |name: &[u8; 13], data: &[u8]| [&name[..], &(data.len() as u32).to_le_bytes(), data].concat();
    let hog =
        [b"DHF".to_vec(), member(b"a.txt\0\0\0\0\0\0\0\0", b"x"), member(b"One.rdl\0junk\0", &level(1.0))].concat();
    assert_eq!(read_with("a.hog", &hog, &only("one.RDL")).unwrap().objects, ["One.rdl"]);
    assert_says(&read_with("a.hog", &hog, &only("two")).unwrap_err().to_string(), &["'One.rdl'"]);
    assert_says(&refusal("a.hog", &hog[..60]), &["a.hog", "byte 38", "ends early"]);
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn period_levels_have_their_recorded_cells_box_and_heading() {
    let vector = |text: &str| DVec3::from_slice(&text.split(' ').map(|it| it.parse().unwrap()).collect::<Vec<_>>());
    let flipped = |at: DVec3| at.with_z(-at.z);
    for row in table("descent/expected.tsv") {
        let options = if row[1] == "-" { ReadOptions::default() } else { only(&row[1]) };
        let scene = open_with(&corpus("descent").join(&row[0]), &options).unwrap().scene;
        assert_sound(&scene);
        let (dungeon, start) = (Dungeon::of(&scene).unwrap(), &scene.nodes[0]);
        let links = |cell: u32| dungeon.cells()[cell as usize].sides.into_iter().filter_map(|side| side.neighbour);
        let mut reached = vec![row[13].parse().unwrap()];
        for at in 0.. {
            let Some(&cell) = reached.get(at) else { break };
            links(cell).for_each(|next| reached.extend((!reached.contains(&next)).then_some(next)));
        }
        let cells = dungeon.cells().len();
        let counts = [dungeon.vertices().len(), cells, (0..cells as u32).flat_map(links).count(), reached.len()];
        assert_eq!(counts.map(|count| count.to_string()), [4, 5, 6, 12].map(|column| row[column].clone()));

        let Bounds { min, max } = bounds(&scene);
        let found = [flipped(-start.transform.matrix3.z_axis), min.with_z(-max.z), max.with_z(-min.z)];
        assert!(found.iter().zip(&row[15..]).all(|(found, text)| found.abs_diff_eq(vector(text), 1e-3)), "{row:?}");
        assert!(dungeon.locate(start.transform.translation, None).is_some());
    }
}
