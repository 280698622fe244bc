//! Links, chains and networks against brute force.

mod brute_force;
mod grid;
mod profile;
