//! Polynomials and eigenvalues as text.

use crate::output::Report;
use exactmat::{BigRational, Eigenspace, Number, Result};

/// From its coefficients, constant term first. In JSON a fraction is a string.
pub fn polynomial(coefficients: Vec<BigRational>, style: Report) -> Result<String> {
    let texts = coefficients.into_iter().map(|k| Number::Exact(k).to_text(1)).collect::<Result<Vec<_>>>()?;
    if style == Report::Json {
        let items: Vec<String> =
            texts.into_iter().map(|k| if k.contains('/') { format!("\"{k}\"") } else { k }).collect();
        return Ok(format!("[{}]\n", items.join(", ")));
    }
    let mut sum = String::new();
    for (power, k) in texts.iter().enumerate().rev().filter(|(_, k)| *k != "0") {
        let (sign, size) = k.strip_prefix('-').map_or((" + ", &k[..]), |size| (" - ", size));
        let x = if power == 1 { "x".to_owned() } else { format!("x^{power}") };
        sum += if sum.is_empty() { "" } else { sign };
        sum += &match (power, size) {
            (0, _) => size.to_owned(),
            (_, "1") => x,
            _ => format!("{size}*{x}"),
        };
    }
    Ok(if sum.is_empty() { "0".to_owned() } else { sum } + "\n")
}

/// A line for each eigenvalue, and an indented one for each of its eigenvectors.
pub fn eigenspaces(spaces: &[Eigenspace], digits: usize, style: Report) -> Result<String> {
    let (mut lines, mut objects) = (String::new(), Vec::new());
    for Eigenspace { value, multiplicity, vectors, .. } in spaces {
        let texts = |vector: &Vec<Number>| vector.iter().map(|entry| entry.to_text(digits)).collect::<Result<Vec<_>>>();
        let (exact, value) = (matches!(value, Number::Exact(_)), value.to_text(digits)?);
        let vectors = vectors.iter().map(texts).collect::<Result<Vec<_>>>()?;
        if style == Report::Json {
            objects.push(serde_json::json!({
                "value": value,
                "exact": exact,
                "algebraic_multiplicity": multiplicity,
                "geometric_multiplicity": vectors.len(),
                "vectors": vectors,
            }));
        } else {
            let kind = if exact { "exact" } else { "rounded" };
            lines += &format!(
                "{value} ({kind}), algebraic multiplicity {multiplicity}, geometric multiplicity {}\n",
                vectors.len()
            );
            vectors.iter().for_each(|vector| lines += &format!("  {}\n", vector.join(" ")));
        }
    }
    Ok(if style == Report::Json { format!("{:#}\n", serde_json::Value::from(objects)) } else { lines })
}
