//! The answer to [`Numeric::facts`](super::Numeric::facts), for domains that hold no such list.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use crate::{Linear, work};

/// A list that is made on first use. It follows from the rest of an element, and so it takes no
/// part in comparisons.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts(OnceLock<Arc<[Linear]>>);

impl Facts {
    /// Those of the element's relations that are no bound on a difference.
    pub(super) fn among(&self, relations: impl FnOnce() -> Vec<Linear>) -> &[Linear] {
        self.0.get_or_init(|| {
            work::uncounted(relations).into_iter().filter(|it| !it.fits_a_zone()).collect()
        })
    }
}

impl PartialEq for Facts {
    fn eq(&self, _other: &Self) -> bool {
        true
    }
}

impl Eq for Facts {}

impl Hash for Facts {
    fn hash<H: Hasher>(&self, _hasher: &mut H) {}
}
