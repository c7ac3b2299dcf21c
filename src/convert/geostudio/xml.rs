//! An XML document as a tree. GeoStudio writes a field as an attribute or as a child, so here an attribute is a child.

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use crate::convert::conversion::{Draft, Read};
use crate::model::{Point, quoted};

const MAX_DEPTH: usize = 64;
/// Elements and attributes.
const MAX_NODES: usize = 2_000_000;

/// A field that it lacks reads as empty, since defaults and zeros are left out.
#[derive(Debug, Default)]
pub(in crate::convert) struct Element {
    pub(super) name: String,
    content: String,
    children: Vec<Element>,
}

static EMPTY: Element = Element { name: String::new(), content: String::new(), children: Vec::new() };

impl Element {
    pub(super) fn parse(text: &str) -> Read<Self> {
        let invalid = |error: &dyn std::fmt::Display| format!("is not valid XML: {error}");
        let (mut reader, mut open, mut nodes) = (quick_xml::Reader::from_str(text.trim_start()), Vec::<Self>::new(), 0);
        reader.config_mut().expand_empty_elements = true;
        loop {
            match (reader.read_event().map_err(|error| invalid(&error))?, open.last_mut()) {
                (Event::Start(start), _) => open.push(Self::opened(&start, &mut nodes)?),
                (Event::End(_), _) => match (open.pop(), open.last_mut()) {
                    (Some(child), Some(parent)) => parent.children.push(child),
                    (root, _) => return root.ok_or_else(|| invalid(&"it has no root")),
                },
                (Event::Text(words), Some(owner)) if owner.children.last().is_none_or(|_| !words.trim().is_empty()) => {
                    owner.content.push_str(&words.xml10_content());
                }
                (Event::CData(words), Some(owner)) => owner.content.push_str(&words.xml10_content()),
                (Event::GeneralRef(entity), Some(owner)) => match entity.resolve_char_ref() {
                    Ok(Some(letter)) => owner.content.push(letter),
                    _ => owner
                        .content
                        .push_str(resolve_predefined_entity(&entity).ok_or_else(|| invalid(&"an entity is unknown"))?),
                },
                (Event::DocType(_), _) => return Err("has a document type, which no model has".into()),
                (Event::Eof, _) => return Err(invalid(&"it is cut short")),
                _ => {}
            }
            if open.len() > MAX_DEPTH {
                return Err(format!("is nested deeper than the limit of {MAX_DEPTH}"));
            }
        }
    }

    fn opened(start: &BytesStart, nodes: &mut usize) -> Read<Self> {
        let mut count = || {
            *nodes += 1;
            if *nodes > MAX_NODES {
                Err(format!("is past the limit of {MAX_NODES} elements and attributes"))
            } else {
                Ok(())
            }
        };
        count()?;
        let mut element = Self { name: start.local_name().as_ref().to_owned(), ..Self::default() };
        for attribute in start.attributes().with_checks(false) {
            count()?;
            let attribute = attribute.map_err(|error| format!("is not valid XML: {error}"))?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|error| format!("is not valid XML: {error}"))?;
            let name = attribute.key.local_name().as_ref().to_owned();
            element.children.push(Self { name, content: value.into_owned(), children: Vec::new() });
        }
        Ok(element)
    }

    /// The elements and attributes in it.
    pub(super) fn size(&self) -> usize {
        self.children.iter().map(|child| 1 + child.size()).sum()
    }

    pub(super) fn find(&self, field: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == field)
    }

    /// The first at a path of names.
    pub(super) fn get(&self, path: &str) -> &Self {
        path.split('/').fold(self, |parent, field| parent.find(field).unwrap_or(&EMPTY))
    }

    /// All those at the last step of a path.
    pub(super) fn all<'a>(&'a self, path: &'a str) -> impl Iterator<Item = &'a Self> + Clone {
        let (parent, name) = path.rsplit_once('/').map_or((self, path), |(parent, name)| (self.get(parent), name));
        parent.children.iter().filter(move |child| child.name == name)
    }

    /// The one at a path whose `field` is `id`.
    pub(super) fn with<'a>(&'a self, path: &'a str, field: &str, id: Option<&str>) -> Option<&'a Self> {
        self.all(path).find(|item| id.is_some() && item.text(field) == id)
    }

    pub(super) fn own_text(&self) -> Option<&str> {
        Some(self.content.trim()).filter(|text| !text.is_empty() && !self.is("Missing"))
    }

    pub(super) fn text(&self, path: &str) -> Option<&str> {
        self.get(path).own_text()
    }

    pub(super) fn is(&self, field: &str) -> bool {
        self.find(field).is_some_and(|flag| flag.content.trim().eq_ignore_ascii_case("true"))
    }

    pub(super) fn optional(&self, path: &str) -> Read<Option<f64>> {
        let parse = |text: &str| {
            let number = text.parse().ok().filter(|number: &f64| number.abs() < 1e30);
            number.ok_or_else(|| format!("its {path} is not a usable number: {}", quoted(text)))
        };
        self.text(path).map(parse).transpose()
    }

    pub(super) fn or_zero(&self, path: &str) -> Read<f64> {
        Ok(self.optional(path)?.unwrap_or(0.0))
    }

    /// `None` if it has neither coordinate, as a deleted point has not.
    pub(super) fn as_point(&self) -> Read<Option<Point>> {
        let (x, y) = (self.optional("X")?, self.optional("Y")?);
        Ok(x.or(y).map(|_| [x.unwrap_or(0.0), y.unwrap_or(0.0)]))
    }

    /// The fields that are set, and are not among those known.
    pub(super) fn unknown<'a>(&'a self, known: &'a [&str]) -> impl Iterator<Item = &'a str> {
        let others = self.children.iter().filter(|child| !known.contains(&child.name.as_str()) && child.is_set());
        others.map(|child| child.name.as_str())
    }

    pub(super) fn refuse_unknown(&self, known: &[&str], what: &str) -> Read<()> {
        self.unknown(known).next().map_or(Ok(()), |field| Err(format!("{} in {what} is not supported", quoted(field))))
    }

    pub(super) fn note_unknown(&self, known: &[&str], what: &str, draft: &mut Draft) {
        self.unknown(known).for_each(|field| draft.note(format!("{} in {what} is not read.", quoted(field))));
    }

    fn is_set(&self) -> bool {
        let has_value = self.own_text().is_some_and(|text| text != "false" && text.parse() != Ok(0.0));
        self.name != "Len" && !self.is("Missing") && (has_value || self.children.iter().any(Self::is_set))
    }
}
