//! Reports of how far a build has come.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::{Error, Result};

/// A stage of a build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Checking the checksums of parts.
    Checking,
    /// Sorting the sample of the suffixes.
    Sampling,
    /// Sorting the suffixes and writing the tree.
    Sorting,
    /// Joining parts.
    Merging,
    /// Waiting for the disk.
    Syncing,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Checking => "checking parts",
            Self::Sampling => "sorting the sample",
            Self::Sorting => "sorting suffixes",
            Self::Merging => "merging parts",
            Self::Syncing => "writing to disk",
        })
    }
}

/// How far a build has come within a stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage.
    pub stage: Stage,
    /// The units of work done in it.
    pub done: u64,
    /// All its units of work.
    pub total: u64,
}

type Callback = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Reporter(pub Option<Arc<Callback>>);

impl Reporter {
    pub fn report(&self, stage: Stage, done: u64, total: u64) -> Result<()> {
        match self.0.as_ref().map(|callback| callback(Progress { stage, done, total })) {
            Some(ControlFlow::Break(())) => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Reporter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reporter").finish_non_exhaustive()
    }
}
