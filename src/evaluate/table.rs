use std::fmt;

/// A Markdown table under a caption, padded so that it reads in a terminal too.
pub struct Table {
    caption: &'static str,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(caption: &'static str, corner: &str, heads: impl IntoIterator<Item: ToString>) -> Self {
        let mut table = Self { caption, rows: Vec::new() };
        table.row(corner, heads.into_iter().map(|head| head.to_string()));
        table
    }

    /// Missing cells at the end stay empty.
    pub fn row(&mut self, label: impl ToString, cells: impl IntoIterator<Item = String>) {
        let mut row: Vec<String> = [label.to_string()].into_iter().chain(cells).collect();
        row.resize(self.rows.first().map_or(row.len(), Vec::len), String::new());
        self.rows.push(row);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let width = |column: usize| self.rows.iter().map(|row| row[column].len()).fold(3, usize::max);
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
        writeln!(f, "{}\n", self.caption)?;
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            row.iter().zip(&widths).try_for_each(|(cell, width)| write!(f, "| {cell:width$} "))?;
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

/// A figure with `decimals`, or a dash.
pub fn cell(figure: Option<f64>, decimals: usize) -> String {
    figure.map_or("-".to_owned(), |figure| format!("{figure:.decimals$}"))
}
