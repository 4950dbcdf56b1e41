//! A part of the tree as indented text or as Graphviz DOT.

use std::collections::HashMap;

use anyhow::{Result, bail};
use index_reader::{Index, Node};

use crate::output::Output;
use crate::table::{printable, record_name};

/// Letters of a label that are shown.
const LABEL: u64 = 32;

/// The nodes to draw, each before its children.
pub struct Drawing<'a> {
    index: &'a Index,
    items: Vec<Item<'a>>,
    links: bool,
}

struct Item<'a> {
    node: Node<'a>,
    /// The parent's place among the items.
    parent: Option<usize>,
    level: u64,
    is_last_child: bool,
    /// Whether it has children that are left out.
    is_cut: bool,
}

impl<'a> Drawing<'a> {
    /// Takes `top` and `levels` levels below it. The cost follows `max_nodes`, not the tree.
    pub fn new(
        index: &'a Index,
        top: Option<Node<'a>>,
        levels: u64,
        max_nodes: u64,
        links: bool,
    ) -> Result<Self> {
        let item = |node: Node<'a>, parent, level, is_last_child| {
            let is_cut = level == levels && !node.is_leaf();
            Item { node, parent, level, is_last_child, is_cut }
        };
        let (mut items, mut open) = (Vec::new(), Vec::new());
        let mut next = top.map(|top| item(top, None, 0, true));
        loop {
            if let Some(item) = next.take() {
                if item.level < levels {
                    open.push((items.len(), item.node.children().peekable()));
                }
                items.push(item);
            }
            index.check_damage()?;
            if items.len() as u64 > max_nodes {
                bail!(
                    "the drawing would have more than {max_nodes} nodes, too many to read; \
                     draw a part with --prefix or --depth, or raise --max-nodes"
                );
            }
            let Some((parent, children)) = open.last_mut() else { break };
            match children.next() {
                Some(child) => {
                    let level = items[*parent].level + 1;
                    next = Some(item(child, Some(*parent), level, children.peek().is_none()));
                }
                None => _ = open.pop(),
            }
        }
        Ok(Self { index, items, links })
    }

    pub fn write_text(&self, output: &mut Output) -> Result<()> {
        let mut rails = Vec::new();
        for item in &self.items {
            let mut line = String::new();
            if item.level > 0 {
                rails.truncate(item.level as usize - 1);
                line = rails.concat() + if item.is_last_child { "└─ " } else { "├─ " };
                rails.push(if item.is_last_child { "   " } else { "│  " });
            }
            line += &match item.node.is_root() {
                true => "root".into(),
                false => quoted(&self.edge(item)),
            };
            if let Some(caption) = self.caption(item) {
                line += &format!("  {caption}");
            }
            if let Some(target) = self.link(item) {
                let name = if target.is_root() { "root".into() } else { quoted(&label(target, 0)) };
                line += &format!("  -> {name}");
            }
            writeln!(output, "{line}")?;
        }
        Ok(())
    }

    pub fn write_dot(&self, output: &mut Output) -> Result<()> {
        writeln!(
            output,
            "digraph suffix_tree {{\n  rankdir=LR;\n  \
             node [shape=circle, width=0.2, label=\"\", fontname=\"Helvetica\", fontsize=11];\n  \
             edge [fontname=\"Courier\", arrowsize=0.6];"
        )?;
        for (id, item) in self.items.iter().enumerate() {
            let style = match self.caption(item) {
                Some(text) if item.is_cut => {
                    format!("shape=folder, height=0.3, label={}", dot(&text))
                }
                Some(text) => format!("shape=box, height=0.25, label={}", dot(&text)),
                None if item.node.is_root() => "shape=doublecircle".into(),
                None => "style=filled, fillcolor=gray85".into(),
            };
            writeln!(output, "  n{id} [{style}];")?;
            let from = match item.parent {
                Some(parent) => format!("n{parent}"),
                None if item.node.is_root() => continue,
                None => {
                    writeln!(output, "  root [shape=doublecircle];")?;
                    "root".into()
                }
            };
            let edge = self.edge(item);
            let style = if edge.is_empty() {
                "style=dotted".into()
            } else {
                format!("label={}", dot(&edge))
            };
            writeln!(output, "  {from} -> n{id} [{style}];")?;
        }
        self.write_dot_links(output)?;
        writeln!(output, "}}")
    }

    /// A link that leaves the drawing ends at its target's path label.
    fn write_dot_links(&self, output: &mut Output) -> Result<()> {
        const STYLE: &str = "style=dashed, color=\"#d55e00\"";
        let key = |node: Node<'_>| (node.leaf_ranks(), node.string_depth());
        let ids: HashMap<_, _> =
            self.items.iter().enumerate().map(|(id, item)| (key(item.node), id)).collect();
        for (id, item) in self.items.iter().enumerate() {
            let Some(target) = self.link(item) else { continue };
            match ids.get(&key(target)) {
                Some(to) => writeln!(output, "  n{id} -> n{to} [{STYLE}, constraint=false];")?,
                None if target.is_root() => {
                    writeln!(output, "  n{id} -> root [{STYLE}, constraint=false];")?;
                }
                None => {
                    let name = dot(&label(target, 0));
                    writeln!(
                        output,
                        "  x{id} [shape=plaintext, fontcolor=\"#d55e00\", label={name}];"
                    )?;
                    writeln!(output, "  n{id} -> x{id} [{STYLE}];")?;
                }
            }
        }
        Ok(())
    }

    /// The top of the drawing shows its whole path label.
    fn edge(&self, item: &Item<'_>) -> String {
        label(item.node, item.parent.map_or(0, |parent| self.items[parent].node.string_depth()))
    }

    fn caption(&self, item: &Item<'_>) -> Option<String> {
        if item.is_cut {
            return Some(format!("({} leaves)", item.node.leaf_count()));
        }
        let place = item.node.leaves().next().filter(|_| item.node.is_leaf())?.place();
        Some(format!("{}:{}", printable(record_name(self.index, place.record)), place.position))
    }

    fn link(&self, item: &Item<'a>) -> Option<Node<'a>> {
        if self.links && !item.node.is_leaf() { item.node.suffix_link() } else { None }
    }
}

/// The path label of `node` from `start` on, cut short if it is long.
fn label(node: Node<'_>, start: u64) -> String {
    let len = node.string_depth().saturating_sub(start);
    let letters = printable(node.label(start..start + len.min(LABEL)));
    if len > LABEL { format!("{letters}…+{}", len - LABEL) } else { letters }
}

fn quoted(label: &str) -> String {
    format!("\"{}\"", label.replace('"', "\\\""))
}

/// Graphviz reads both backslash escapes and HTML entities in a quoted string.
fn dot(text: &str) -> String {
    quoted(&text.replace('\\', "\\\\").replace('&', "&amp;"))
}
