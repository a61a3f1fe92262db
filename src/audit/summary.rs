//! An audit in a few lines for a person.

use std::fmt::{self, Formatter};

use super::{Audit, Judgement};

/// The most violations in a summary; [`Audit::violations`] has them all.
const MOST_LISTED: usize = 200;

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(best) = self.best_bins else {
            return self.list_violations(f);
        };
        writeln!(f, "{}: the packing is feasible, with {}", self.judgement, count(self.bins(), "bin"))?;
        if self.lower_bound == best {
            writeln!(f, "  The optimum is {best}.")?;
        } else {
            writeln!(f, "  The optimum is at least {} and at most {best}.", self.lower_bound)?;
        }
        self.state_bound(f, best)?;
        if let Some(optimum) = self.claim.optimum {
            let finding = if optimum < self.lower_bound {
                "too low"
            } else if optimum > best {
                "too high"
            } else if self.lower_bound == best {
                "right"
            } else {
                "neither proven nor refuted"
            };
            writeln!(f, "  The claimed optimum of {optimum} is {finding}.")?;
        }
        if self.judgement.is_refuted() {
            write!(f, "  The checker accepted the certificate of a packing with {}.", count(best, "bin"))
        } else {
            write!(f, "  The checker accepted the certificate of this packing.")
        }
    }
}

impl Audit {
    fn list_violations(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (bins, total) = (count(self.bins(), "bin"), self.violations.len());
        write!(f, "{}: {} in {bins}", Judgement::Infeasible, count(total, "violation"))?;
        for violation in self.violations.iter().take(MOST_LISTED) {
            write!(f, "\n  {violation}")?;
        }
        if total > MOST_LISTED {
            write!(f, "\n  and {} more, which --json lists", total - MOST_LISTED)?;
        }
        Ok(())
    }

    /// Says what the bounds on the optimum mean for the packing.
    fn state_bound(&self, f: &mut Formatter<'_>, best: usize) -> fmt::Result {
        let bins = self.bins();
        if let Some(epsilon) = self.claim.epsilon.as_ref().filter(|_| bins > self.lower_bound) {
            let (proven, possible) = (epsilon.most_bins(self.lower_bound), epsilon.most_bins(best));
            write!(f, "  For ε = {epsilon}, (1+ε)·OPT + 1 allows ")?;
            if proven == possible {
                writeln!(f, "{}.", count(proven, "bin"))?;
            } else {
                writeln!(f, "at least {proven} and at most {possible} bins.")?;
            }
        }
        if bins > best {
            writeln!(f, "  The packing is not optimal: another has {} fewer.", count(bins - best, "bin"))
        } else if bins > self.lower_bound {
            writeln!(f, "  Whether the packing is optimal is open.")
        } else {
            Ok(())
        }
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
