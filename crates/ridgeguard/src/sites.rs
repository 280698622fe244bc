//! The sites of a problem, for solvers of other problems on them.

use crate::geometry::Position;
use crate::scene::{Mast, Places, Scene};
use crate::{Error, Guard, Problem, Terrain};

/// Returns a guard on each site that `problem` allows and on each existing tower, from left to right.
/// Where guards may stand anywhere, those are the vertices.
///
/// # Errors
/// If the problem is not [valid](Problem::validate).
pub fn sites(terrain: &Terrain, problem: &Problem) -> Result<Vec<Guard>, Error> {
    let scene = Scene::new(terrain, problem)?;
    let on_vertex = |vertex| scene.guard(&Mast::on_ground(Position::at(vertex)));
    let mut guards: Vec<Guard> = match &scene.places {
        Places::Sites(sites) => sites.iter().chain(&scene.existing).map(|mast| scene.guard(mast)).collect(),
        _ => (0..=scene.ground.last()).map(on_vertex).collect(),
    };
    guards.sort_by(|a, b| a.x.cmp(&b.x));
    Ok(guards)
}
