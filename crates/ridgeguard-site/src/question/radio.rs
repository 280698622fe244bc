//! What is asked of radio hops.

use ridgeguard::Number;
use ridgeguard_grid::Surface;
use ridgeguard_radio::Zone;
use ridgeguard_report::{Earth, Request};
use serde::{Deserialize, Serialize};

use super::{Mast, Optics, limits, metres};
use crate::ground::{Grid, Ground};
use crate::{Error, HopRequest};

/// The zone that hops must keep free.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Fresnel {
    /// In hertz.
    pub frequency: Option<Number>,
    pub clearance: Option<Number>,
}

impl Fresnel {
    /// Takes what is set in `request`.
    pub fn amend(&mut self, request: &HopRequest) -> Result<(), Error> {
        self.frequency = request.frequency.as_ref().map(|it| it.hertz.clone()).or(self.frequency.take());
        self.clearance = request.clearance.as_ref().map(|it| it.share.clone()).or(self.clearance.take());
        if self.frequency.is_some() {
            self.clearance.get_or_insert(Number::decimal(6, 1));
        } else if self.clearance.is_some() {
            return Err(Error::option("clearance", "needs --frequency"));
        }
        self.zone().map(|_| ())
    }

    pub fn zone(&self) -> Result<Option<Zone>, Error> {
        let both = self.frequency.clone().zip(self.clearance.clone());
        Ok(both.map(|(frequency, clearance)| Zone::new(frequency, clearance)).transpose()?)
    }
}

/// The hops on a model. Lengths are in metres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Radio {
    pub zone: Fresnel,
    #[serde(deserialize_with = "limits::amount")]
    pub max_hop: Option<f64>,
    /// The earth's effective radius over its own, unless it is flat.
    pub k_factor: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hub: Option<Mast>,
}

impl Default for Radio {
    fn default() -> Self {
        let k_factor = Earth::Radio.k_factor().as_ref().map(Number::to_f64);
        Self { zone: Fresnel::default(), max_hop: None, k_factor, hub: None }
    }
}

impl Radio {
    /// Takes what is set in the requests. An earth that is named there is that of sight and of radio alike.
    pub fn amend(&mut self, request: &HopRequest, common: &Request, grid: &Grid) -> Result<(), Error> {
        // No `..` here: a new option must not compile until it has reached the question.
        let HopRequest { linked: _, frequency: _, clearance: _, max_hop, hub, hub_height } = request;
        self.zone.amend(request)?;
        self.max_hop = metres("max-hop", max_hop)?.or(self.max_hop);
        if self.max_hop.is_some_and(|length| length <= 0.0) {
            return Err(Error::option("max-hop", "must be greater than 0"));
        }
        let mut optics = Optics { k_factor: self.k_factor, ..Optics::default() };
        optics.amend(common)?;
        self.k_factor = optics.k_factor;
        if let Some(position) = hub {
            let height = self.hub.as_ref().and_then(|hub| hub.height);
            self.hub = Some(Mast { height, ..Mast::on(grid.locate("hub", position)?) });
        }
        match (&mut self.hub, metres("hub-height", hub_height)?) {
            (Some(hub), height) => hub.height = height.or(hub.height),
            (None, Some(_)) => return Err(Error::option("hub-height", "needs --hub")),
            (None, None) => {}
        }
        Ok(())
    }

    /// Returns a copy of the ground on the earth of the hops.
    pub fn surface(&self, ground: &Ground) -> Result<Surface, Error> {
        let flat = ground.surface.flattened();
        Ok(self.k_factor.into_iter().try_fold(flat, Surface::with_curvature)?)
    }
}
