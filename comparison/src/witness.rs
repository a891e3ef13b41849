//! From a failed goal to a whole document.

use hedgerow_documents::sample::{Attribute, Item, Node, Text};
use hedgerow_grammar::tree::{self, NonTerminal, Pattern, ValueKey};
use hedgerow_grammar::{Budget, Name, NameClass, Symbol};
use hedgerow_schema::datatypes::inclusion::{WITNESS_PREFIX, Witness};

use crate::forest::{ALTERNATIVE_NAMESPACE, Forest};
use crate::solver::{GoalId, Goals};

/// No larger document is written, and none that nests deeper.
pub(crate) const MOST_NODES: usize = 200_000;
const DEEPEST: usize = 2_000;

/// A tree of a rule: the one that fails a goal, or else a smallest one.
#[derive(Clone, Copy)]
pub(crate) struct Child {
    pub(crate) rule: NonTerminal,
    pub(crate) name: Name,
    pub(crate) goal: Option<GoalId>,
}

#[derive(Clone)]
pub(crate) enum Value {
    Any(ValueKey),
    Chosen(ValueKey, Witness),
    Unwritable,
}

/// A part of an element.
#[derive(Clone)]
pub(crate) enum Piece {
    /// With any of the names that the element has not used yet.
    Attribute(NameClass, Value),
    Text(Value),
    Child(Child),
    Smallest(Pattern),
    Unwritable,
}

impl Child {
    pub(crate) fn size(self, forest: &mut Forest, goals: &Goals) -> usize {
        self.goal.map_or_else(|| forest.rule_size(self.rule), |goal| goals.table[goal].size)
    }
}

impl Piece {
    pub(crate) fn child(&self) -> Option<Child> {
        if let Self::Child(child) = self { Some(*child) } else { None }
    }

    pub(crate) fn size(&self, forest: &mut Forest, goals: &Goals) -> usize {
        match self {
            Self::Attribute(_, Value::Any(key)) | Self::Text(Value::Any(key)) => 1 + forest.sets[*key].cost(),
            // Validators disagree more about single texts than about structure.
            Self::Attribute(_, Value::Chosen(_, chosen)) | Self::Text(Value::Chosen(_, chosen)) => {
                4 + chosen.text.len() / 16
            }
            Self::Child(child) => child.size(forest, goals),
            Self::Smallest(pattern) => forest.size(*pattern),
            _ => usize::MAX,
        }
    }
}

/// Each method gives `None` if the document cannot be written.
pub(crate) struct Writer<'w, 'v> {
    forest: &'w mut Forest<'v>,
    goals: &'w Goals,
    nodes: Budget,
    depth: usize,
}

/// An element that has to go into a content, and its rule.
type Guest = Option<(NonTerminal, Node)>;

impl<'w, 'v> Writer<'w, 'v> {
    pub(crate) fn new(forest: &'w mut Forest<'v>, goals: &'w Goals) -> Self {
        Self { forest, goals, nodes: Budget::new(MOST_NODES), depth: 0 }
    }

    pub(crate) fn element(&mut self, child: Child) -> Option<Node> {
        self.around(child, &mut None)
    }

    /// The failure of a goal inside smallest ancestors, by the way on which the goal was first reached.
    pub(crate) fn in_context(&mut self, id: GoalId) -> Option<Node> {
        let mut goal = &self.goals.table[id];
        let mut node = self.element(Child { goal: Some(id), ..goal.child })?;
        for _ in 0..DEEPEST {
            let Some(parent) = goal.parent.map(|parent| &self.goals.table[parent]) else { return Some(node) };
            node = self.around(parent.child, &mut Some((goal.child.rule, node)))?;
            goal = parent;
        }
        None
    }

    fn around(&mut self, child: Child, guest: &mut Guest) -> Option<Node> {
        self.nodes.spend(1).ok().filter(|()| self.depth < DEEPEST)?;
        self.depth += 1;
        let mut node = Node::new(child.name, Some(self.forest[child.rule].element));
        let smallest = [Piece::Smallest(self.forest[child.rule].content)];
        for piece in child.goal.and_then(|goal| self.goals.table[goal].failure.as_deref()).unwrap_or(&smallest) {
            self.add(piece, &mut node, guest)?;
        }
        self.depth -= 1;
        steer_alternative(&mut node);
        Some(node)
    }

    fn add(&mut self, piece: &Piece, node: &mut Node, guest: &mut Guest) -> Option<()> {
        match piece {
            Piece::Attribute(names, value) => {
                let used = NameClass::of(node.attributes.iter().map(|attribute| attribute.name));
                let attribute = Attribute { name: names.difference(&used).example()?, value: self.text(value)? };
                node.attributes.push(attribute);
            }
            Piece::Text(value) => node.children.push(Item::Text(self.text(value)?)),
            Piece::Child(child) => node.children.push(Item::Element(self.element(*child)?)),
            Piece::Smallest(pattern) => self.fill(*pattern, node, guest)?,
            Piece::Unwritable => return None,
        }
        Some(())
    }

    fn text(&mut self, value: &Value) -> Option<Text> {
        self.nodes.spend(1).ok()?;
        let (key, witness) = match value {
            Value::Any(key) => (*key, self.forest.sets[*key].example.clone().unwrap_or_else(|| "a".to_owned().into())),
            Value::Chosen(key, witness) => (*key, witness.clone()),
            Value::Unwritable => return None,
        };
        let binding = witness.namespace.map(|namespace| (WITNESS_PREFIX.to_owned(), Symbol::new(&namespace)));
        Some(Text {
            bindings: Vec::from_iter(binding),
            values: self.forest.sets[key].ids[self.goals.side],
            is_pinned: matches!(value, Value::Chosen(..)),
            ..Text::new(witness.text)
        })
    }

    /// Adds a smallest match, or a small one that has the guest if the pattern can.
    fn fill(&mut self, pattern: Pattern, node: &mut Node, guest: &mut Guest) -> Option<()> {
        let hosts = |forest: &Forest, pattern, guest: &Guest| {
            guest.as_ref().is_some_and(|(rule, _)| forest.patterns.non_terminals(pattern).contains(rule))
        };
        let is_host = hosts(self.forest, pattern, guest);
        match self.forest.patterns.node(pattern).clone() {
            _ if !is_host && self.forest.patterns.is_nullable(pattern) => {}
            tree::Node::Element(_) if is_host => node.children.push(Item::Element(guest.take()?.1)),
            tree::Node::Element(rule) => {
                let name = self.forest.element(rule).names.example()?;
                self.add(&Piece::Child(Child { rule, name, goal: None }), node, guest)?;
            }
            tree::Node::Value(key) => self.add(&Piece::Text(Value::Any(key)), node, guest)?,
            tree::Node::Attribute(names, value) => {
                let &tree::Node::Value(key) = self.forest.patterns.node(value) else { return None };
                self.add(&Piece::Attribute(names, Value::Any(key)), node, guest)?;
            }
            tree::Node::Choice(branches) => {
                let usable: Vec<_> = branches.iter().filter(|&&it| !is_host || hosts(self.forest, it, guest)).collect();
                let smallest = usable.into_iter().min_by_key(|&&branch| self.forest.size(branch))?;
                self.fill(*smallest, node, guest)?;
            }
            tree::Node::Repeat(part, occurs) => {
                (0..occurs.min.max(1)).try_for_each(|_| self.fill(part, node, guest))?
            }
            tree::Node::Sequence(_) | tree::Node::Interleave(_) => {
                self.forest.members(pattern).into_iter().try_for_each(|member| self.fill(member, node, guest))?;
            }
            tree::Node::Empty | tree::Node::Text | tree::Node::NotAllowed => return None,
        }
        Some(())
    }
}

/// Drops the attribute that stands for a type alternative, and meets its test if that is as plain as `@kind = 'a'`.
fn steer_alternative(node: &mut Node) {
    let is_marker = |attribute: &Attribute| attribute.name.namespace.as_str() == ALTERNATIVE_NAMESPACE;
    let Some(index) = node.attributes.iter().position(is_marker) else { return };
    let test = node.attributes.remove(index).name.local.as_str();
    let Some((_, test)) = test.split_once('@') else { return };
    let mut words = test.split(|c: char| c.is_whitespace() || "=)]".contains(c));
    let name = Name::unqualified(words.next().unwrap_or(test));
    let value = Text::pinned(test.split(['\'', '"']).nth(1).unwrap_or("1"));
    node.attributes.retain(|attribute| attribute.name != name || attribute.value.is_pinned);
    if node.attributes.iter().all(|attribute| attribute.name != name) {
        node.attributes.push(Attribute { name, value });
    }
}
