//! The quantities of a sweep as lines over its first setting.

use koinon::internal::AxisInternals;
use koinon::{Axis, Invalid};

use super::series::Series;
use crate::chart::Pen;
use crate::graphs::{Curve, Graph, LineStyle, Scale};

/// The legend, where the second setting is drawn as lines.
pub(super) fn names(axis: &Axis, scale: &Scale) -> Result<Vec<String>, Invalid> {
    if scale.values.len() > Pen::COUNT {
        let (name, count, most) = (axis.name(), scale.values.len(), Pen::COUNT);
        let problem = format!(
            "draws a line for each value of the second varied setting, but {name} has {count}, past the limit of {most}"
        );
        return Err(Invalid::new("lines", problem));
    }
    Ok(scale.names.iter().map(|name| format!("{} = {name}", axis.symbol())).collect())
}

/// With the `names` of such lines, each series has a panel. Without, those of a kind share one.
pub(super) fn graphs(all: &[&Series], x: &Scale, names: Option<&[String]>) -> Vec<Graph> {
    let lines = names.map_or(1, <[_]>::len);
    let curve = |series: &Series, line: usize, name: &str, pen| {
        let cells = x.values.iter().zip(series.cells[line..].iter().step_by(lines));
        let points = cells.map(|(&x, &[y, low, high])| [x, y, low, high]).collect();
        Curve { name: name.into(), style: LineStyle::Data(pen), points }
    };
    let level = |y| Curve::new("neutral", LineStyle::Dashed, x.values.iter().map(|&x| (x, y)));
    let graph = |title: &str, of: &Series, mut curves: Vec<Curve>| {
        curves.extend(of.neutral.map(level));
        Graph { kind: of.kind, ..Graph::new(title, curves) }
    };
    if let Some(names) = names {
        let family = |series: &&Series| {
            let line = |line| curve(series, line, &names[line], Pen::new(line, lines));
            graph(&series.title, series, (0..lines).map(line).collect())
        };
        return all.iter().map(family).collect();
    }
    let share_panel = |a: &&Series, b: &&Series| {
        a.member.as_ref().zip(b.member.as_ref()).is_some_and(|(a, b)| a.panel == b.panel)
    };
    let panel = |together: &[&Series]| {
        let (first, members) = (together[0], together.iter().flat_map(|own| &own.member));
        let Some(title) = first.member.as_ref().map(|member| &member.panel) else {
            return graph(&first.title, first, vec![curve(first, 0, "", Pen::NEUTRAL)]);
        };
        let pens = Pen::assign(&Vec::from_iter(members.clone().map(|member| member.number)));
        let curves = together.iter().zip(members).zip(pens);
        let curves = curves.map(|((own, member), (_, pen))| curve(own, 0, &member.legend, pen));
        graph(title, first, curves.collect())
    };
    all.chunk_by(share_panel).map(panel).collect()
}
