//! Shows results to people, as a table and as a page.

mod assignment;
mod drawing;
mod page;
mod selection;
pub(crate) mod text;

use crate::audit::{Audit, Judgement};
use crate::model::instance::Instance;
use crate::solver::solution::{Solution, Status};
use page::{Page, Tone};
use text::{Number, counted};

impl Solution {
    /// One self-contained HTML page with the verdict, the gap to the bound, the scheme's ledger and
    /// the bins. It stays small however many bins there are. Its layout may change.
    ///
    /// ```
    /// use cliquepack::{Instance, Item, Options, optimum};
    ///
    /// let instance = Instance::new(10, [Item::new(4).id("db").group("db").count(2)])?;
    /// let page = optimum(&instance, &Options::new())?.to_html(&instance);
    /// assert!(page.contains("Optimal: 2 bins"));
    /// # Ok::<(), cliquepack::Error>(())
    /// ```
    pub fn to_html(&self, instance: &Instance) -> String {
        let (bins, lower, epsilon) = (self.bins(), self.lower_bound(), self.epsilon());
        let bound = format!("{} ≤ (1 + {epsilon})·OPT + 1", Number(bins));
        let (tone, verdict, claim) = match self.status() {
            Status::Optimal => (Tone::Proven, "Optimal", "No packing has fewer bins.".into()),
            Status::WithinBound => (Tone::Proven, "Within the bound", format!("It is proven that {bound}.")),
            Status::Infeasible => (Tone::Refuted, "Infeasible", format!("There is no packing: {}.", self.reason())),
            Status::Undecided => (Tone::Open, "Undecided", format!("Within the limits, only {bound} was proven.")),
        };
        let mut scale = vec![("lower bound".to_owned(), lower), ("this packing".into(), bins)];
        if bins > lower {
            scale.push((format!("allowed at ε = {epsilon}"), epsilon.most_bins(lower)));
        }
        let page = Page {
            instance,
            packing: self.packing(),
            tone,
            headline: format!("{verdict}: {}", counted(bins, "bin")),
            findings: format!("{claim} The independent checker accepted the certificate."),
            bins,
            lower,
            scale,
            ledger: self.ledger(),
            violations: &[],
        };
        page.to_string()
    }
}

impl Audit {
    /// One self-contained HTML page with the verdict, the gap to the bound, and the audited bins with
    /// their violations marked. It stays small however many there are. Its layout may change.
    ///
    /// ```
    /// use cliquepack::{Claim, Instance, Item, Options, Packing, audit};
    ///
    /// let instance = Instance::new(10, [6, 5].map(Item::new))?;
    /// let theirs = Packing::new(vec![vec![0, 1]]);
    /// let page = audit(&instance, &theirs, &Claim::optimal(), &Options::new())?.to_html(&instance);
    /// assert!(page.contains("Infeasible: 1 violation"));
    /// # Ok::<(), cliquepack::Error>(())
    /// ```
    pub fn to_html(&self, instance: &Instance) -> String {
        let (bins, lower, violations) = (self.bins(), self.lower_bound(), self.violations());
        let (tone, verdict) = match self.judgement() {
            Judgement::Infeasible => (Tone::Refuted, "Infeasible"),
            Judgement::Optimal => (Tone::Proven, "Optimal"),
            Judgement::WithinBound => (Tone::Proven, "Within the bound"),
            Judgement::OutsideBound => (Tone::Refuted, "Outside the bound"),
            Judgement::WrongOptimum => (Tone::Refuted, "The claimed optimum is wrong"),
            Judgement::Undecided => (Tone::Open, "Undecided"),
        };
        let (amount, findings) = if violations.is_empty() {
            let summary = self.to_string();
            let findings: Vec<_> = summary.lines().skip(1).map(str::trim).collect();
            (counted(bins, "bin"), format!("The packing is feasible. {}", findings.join(" ")))
        } else {
            let findings = "The packing breaks the rules of the instance, so it meets no bound.";
            (counted(violations.len(), "violation"), findings.into())
        };
        let mut scale = Vec::new();
        if let Some(best) = self.best_bins() {
            scale.push(("lower bound".to_owned(), lower));
            scale.extend((best < bins).then(|| ("best packing found".into(), best)));
            scale.push(("this packing".into(), bins));
            let epsilon = self.claim.epsilon.as_ref();
            scale.extend(epsilon.map(|epsilon| (format!("allowed at ε = {epsilon}"), epsilon.most_bins(lower))));
        }
        let page = Page {
            instance,
            packing: self.packing(),
            tone,
            headline: format!("{verdict}: {amount}"),
            findings,
            bins,
            lower,
            scale,
            ledger: Vec::new(),
            violations,
        };
        page.to_string()
    }
}
