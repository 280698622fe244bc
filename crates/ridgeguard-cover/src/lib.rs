//! Set cover: choose the fewest columns so that every row holds a chosen one.
//!
//! In ridgeguard rows are witnesses and columns are sites, but nothing here knows of coordinates.
//!
//! ```
//! use ridgeguard_cover::{Control, Exact, SetCover, Solver};
//! let triangle = SetCover::new(3, [[0, 1], [1, 2], [0, 2]])?;
//! let selection = Exact.solve(&triangle, &Control::unlimited())?;
//! assert_eq!((selection.columns.len(), selection.lower_bound), (2, 2));
//! # Ok::<(), ridgeguard_cover::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | cover a [`SetCover`] | a [`Solver`]: [`Exact`], [`Highs`], [`LocalSearch`] or [`Greedy`] |
//! | cover a matrix too large to write down | [`rounds::solve`] |
//! | cover the most with a few columns | [`MaxCoverage`], and [`knapsack()`] to share them among problems |
//! | do that at scale, with costs, or for a share | [`coverage`] |
//! | do that where rows need several columns, or columns exclude or must link each other | `multicover` |
//! | search and bound a dense cover in steps of counted work | [`swap_search`], [`linear`] and [`branching`] |
//! | find a bound's proof for the checker | [`prove`] |
//! | hand a problem to another solver | [`SetCover::write`] and [`read_answer`] |
//! | limit, cancel and watch any of these | [`Control`] |

#[doc(hidden)]
pub mod blocks;
pub mod branching;
mod control;
pub mod coverage;
mod error;
mod evidence;
mod exact;
mod export;
mod greedy;
mod highs;
mod knapsack;
pub mod linear;
mod lists;
mod local_search;
mod matrix;
pub mod mip;
#[doc(hidden)]
pub mod multicover;
mod pdhg;
pub mod prove;
mod reduce;
pub mod rounds;
mod runs;
mod solver;
mod stats;
mod status;
pub mod swap_search;

pub use control::{CancelToken, Control, Limited, Limits, Listener, Progress};
pub use coverage::{Choice, MaxCoverage, PriceBound};
pub use error::{Error, StopReason};
pub use evidence::{Block, Proof};
pub use exact::{BlockCover, BlockSolver, Exact};
pub use export::{AnswerError, ExportError, Format, read_answer};
pub use greedy::{Gains, Greedy, lazy_greedy};
pub use highs::Highs;
pub use knapsack::knapsack;
pub use lists::{Lists, gallop};
pub use local_search::{Descent, LocalSearch};
pub use matrix::{SetCover, Weight};
pub use reduce::{Kernel, Reduction, reduce};
pub use runs::RunMatrix;
pub use solver::{Selection, Solver};
pub use stats::{Measure, Stats};
pub use status::Status;
