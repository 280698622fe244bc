//! What a siting keeps of its question and of the ground, however large that is.

use ridgeguard_grid::{CellSet, Method, Survey};
use ridgeguard_io::Window;
use ridgeguard_report::ListAccount;

use crate::ground::Grid;
use crate::question::{Question, Setting, Strips};

/// All that the words and the lists of a siting need.
#[derive(Debug)]
pub(crate) struct Account {
    pub question: Question,
    pub grid: Grid,
    /// The part of the grid that matters.
    pub window: Window,
    pub lists: Vec<ListAccount>,
    pub method: Method,
    /// How many of the solver's units of cost make one of the user's, if anything has a cost.
    pub cost_scale: Option<f64>,
    pub tally: Tally,
}

/// How many cells there are of each kind.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    /// Those that were read, and the voids among them.
    pub cells: usize,
    pub voids: usize,
    /// The places for a new tower.
    pub sites: usize,
    pub required: usize,
    /// Those of the required cells that too few towers see, and that too few sites see.
    pub unseen: Strips,
    pub unseeable: Strips,
}

/// Some ground in one piece, and what towers see of it. Maps and rasters need that of the whole window.
#[derive(Debug)]
pub(crate) struct Overview {
    pub setting: Setting,
    pub survey: Survey,
    pub unseeable: CellSet,
}

impl Overview {
    /// Counts what lies on `cells`, which must hold all targets.
    pub fn tally(&self, cells: &CellSet) -> Tally {
        let Setting { ground, problem, .. } = &self.setting;
        let listed = problem.sites.iter().filter(|site| !site.is_existing);
        let listed = listed.filter(|site| cells.contains(ground.surface.number(site.observer.cell)));
        Tally {
            cells: cells.len(),
            voids: cells.difference(&ground.land).len(),
            sites: problem.free_cells.intersection(cells).len() + listed.count(),
            required: problem.targets.len(),
            unseen: Strips::of(&problem.targets.difference(&self.survey.seen), ground.window),
            unseeable: Strips::of(&self.unseeable, ground.window),
        }
    }

    pub fn account(&self) -> Account {
        let Setting { question, ground, problem, cost_scale, remarks, .. } = &self.setting;
        Account {
            question: question.clone(),
            grid: ground.grid.clone(),
            window: ground.window,
            lists: remarks.lists.clone(),
            method: problem.method,
            cost_scale: *cost_scale,
            tally: self.tally(&ground.cells_in(ground.window)),
        }
    }
}

/// The tally of cores that share no cell.
impl std::iter::Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        let mut sum = Self::default();
        for Self { cells, voids, sites, required, unseen, unseeable } in tallies {
            sum.cells += cells;
            sum.voids += voids;
            sum.sites += sites;
            sum.required += required;
            sum.unseen.extend(unseen);
            sum.unseeable.extend(unseeable);
        }
        Self {
            unseen: sum.unseen.join(Strips::default()),
            unseeable: sum.unseeable.join(Strips::default()),
            ..sum
        }
    }
}
