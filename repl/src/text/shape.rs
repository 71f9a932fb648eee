//! The answers of shape analysis.

use absdb_engine::shape::{FunctionShape, LineShape, NodeKind, ObjectShape, Route, Shapes, SiteShape};
use absdb_engine::{Position, Program};

use super::{Cell, DOUBTFUL, FAINT, GOOD, PLAIN, Page, STRONG, VALUE, cell, count, place, shortened};

/// How many characters of an allocation's source are shown.
const FORM_WIDTH: usize = 28;

impl Page {
    /// `in_detail` adds the heap at each line.
    pub fn shapes(&mut self, shapes: &Shapes, in_detail: bool, program: &Program) {
        if !shapes.complete {
            return self.line(DOUBTFUL, "nothing is known of the heap before the fixpoint");
        }
        for function in shapes.functions.iter().filter(|it| in_detail || it.summarised || !it.sites.is_empty()) {
            self.function_shape(function, shapes.node_limit, program);
            if in_detail && !function.summarised && function.sites.is_empty() {
                self.line(PLAIN, "  it allocates nothing");
            }
            if in_detail {
                self.heaps(&function.lines);
            }
        }
        if in_detail && shapes.functions.is_empty() {
            self.line(PLAIN, "it is never called");
        } else if !in_detail {
            self.tally(shapes);
        }
        for assumption in &shapes.assumptions {
            self.put(DOUBTFUL, "assumed").line(PLAIN, format!(" at {}: {}", place(&assumption.at), assumption.message));
        }
    }

    fn function_shape(&mut self, function: &FunctionShape, node_limit: usize, program: &Program) {
        self.put(STRONG, &function.name).line(FAINT, format!("  {}", place(&function.at)));
        if function.summarised {
            let reason = format!("its heap passes {node_limit} nodes or does not settle");
            self.line(DOUBTFUL, format!("  summarised: {reason}, so it is not followed"));
        } else if function.crowded {
            self.line(FAINT, "  crowded: its heap grew large, so some objects were no longer told apart");
        }
        let row = |site: &SiteShape| {
            let cells = site
                .cells
                .map_or(cell(DOUBTFUL, "no bound found"), |cells| cell(VALUE, format!("{cells} live at most")));
            [cell(PLAIN, &site.at), cell(FAINT, form_at(&site.at, program)), cells, verdict(site)]
        };
        self.table(2, function.sites.iter().map(row));
    }

    /// A line whose heap is that of the line before is passed over.
    fn heaps(&mut self, lines: &[LineShape]) {
        let mut shown: Option<&LineShape> = None;
        for line in lines.iter().filter(|line| !line.objects.is_empty()) {
            if shown.replace(line).is_some_and(|last| last.objects == line.objects && last.may_alias == line.may_alias)
            {
                continue;
            }
            self.line(STRONG, format!("  before line {}", line.line));
            let mut objects: Vec<_> = line.objects.iter().collect();
            objects.sort_by_key(|object| &object.variables);
            self.table(4, objects.into_iter().map(object));
            let may: Vec<_> = line.may_alias.iter().filter(|pair| !line.must_alias.contains(pair)).cloned().collect();
            for (heading, pairs) in [("must alias", &line.must_alias), ("may alias", &may)] {
                let pairs: Vec<_> = pairs.iter().map(|[one, other]| format!("{one} and {other}")).collect();
                if !pairs.is_empty() {
                    self.put(FAINT, format!("    {heading}: ")).line(PLAIN, pairs.join(", "));
                }
            }
        }
    }

    fn tally(&mut self, shapes: &Shapes) {
        let sites = || shapes.functions.iter().flat_map(|function| &function.sites);
        let (local, bounded) =
            (sites().filter(|it| !it.escapes).count(), sites().filter(|it| it.cells.is_some()).count());
        match sites().count() {
            0 => self.line(PLAIN, "no allocation is reached"),
            all => self.line(PLAIN, format!("{}: {local} local, {bounded} bounded", count(all as u64, "allocation"))),
        }
    }
}

/// What can be done about an allocation.
fn verdict(site: &SiteShape) -> Cell {
    let turns = site.cells.zip(site.each).filter(|_| site.in_loop).map(|(cells, each)| cells.div_ceil(each.max(1)));
    let advice = match turns {
        Some(1) => "; make it once, before the loop, and reuse it".to_owned(),
        Some(turns) => format!("; make {turns} before the loop and reuse them in turn"),
        None if site.escapes => String::new(),
        None if site.cells.is_some() => "; it could live on the stack".to_owned(),
        None => "; all are garbage once the call ends".to_owned(),
    };
    if !site.escapes {
        return cell(GOOD, format!("local{advice}"));
    }
    let way = |route: &Route| match route {
        Route::Result => "through the result",
        Route::Caller => "into the caller's objects",
        Route::Global => "globally",
        _ => "for all that is known",
    };
    cell(PLAIN, format!("escapes {}{advice}", site.routes.iter().map(way).collect::<Vec<_>>().join(", or ")))
}

fn object(object: &ObjectShape) -> [Cell; 2] {
    let origin = match (object.kind, &object.path, object.generation) {
        (_, Some(path), _) => format!("was {path} on entry"),
        (NodeKind::Summary, ..) => format!("one of many made at or under {}", object.site),
        (_, _, Some(0)) => format!("made at {}, the newest", object.site),
        (_, _, Some(younger)) => format!("made at {}, up to {younger} newer", object.site),
        (_, _, None) => format!("made at {}, any number newer", object.site),
    };
    [cell(VALUE, object.variables.join(" ")), cell(PLAIN, origin)]
}

/// The start of the form at a position.
fn form_at(at: &Position, program: &Program) -> String {
    let line = program.line(at.file, at.line).unwrap_or_default();
    let rest: String = line.chars().skip(at.column as usize - 1).collect();
    let form = rest.get(..at.length as usize).map_or_else(|| format!("{} …", rest.trim_end()), str::to_owned);
    shortened(&form, FORM_WIDTH)
}
