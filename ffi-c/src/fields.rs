//! Any INSIKA or SICCT message as a tree of fields.

use tillseal_core::layout;
use tillseal_core::tree::{self, Field, Value};

use crate::prelude::*;

/// That the field is there is all it says.
pub const TILLSEAL_FIELD_FLAG: c_int = 1;
/// A number, a code or cents, in `integer`.
pub const TILLSEAL_FIELD_INTEGER: c_int = 2;
/// Characters, or a date or time as in ISO 8601, in `text`.
pub const TILLSEAL_FIELD_TEXT: c_int = 3;
/// Bytes without a structure, in `bytes`.
pub const TILLSEAL_FIELD_BYTES: c_int = 4;
/// Further fields, in `members`.
pub const TILLSEAL_FIELD_GROUP: c_int = 5;

/// No layout goes as deep, so a deeper tree is one that contains itself.
const DEEPEST: usize = 64;

/// One named value. Zero it, then set `name`, `type` and that type's member. It will not grow.
#[repr(C)]
pub struct tillseal_field {
    /// The stable name, in snake case.
    pub name: *const c_char,
    /// See "Text".
    pub name_size: usize,
    /// A TILLSEAL_FIELD_ constant.
    pub r#type: c_int,
    /// Whether it is a TLV object.
    pub has_tag: c_int,
    /// Encoding needs it only for a field named "unknown".
    pub tag: c_uint,
    /// Whether the value may be a PIN, a password or a key.
    pub secret: c_int,
    /// The value of an integer.
    pub integer: tillseal_wide,
    /// The value of a text.
    pub text: *const c_char,
    /// See "Text".
    pub text_size: usize,
    /// The value of bytes.
    pub bytes: tillseal_bytes,
    /// The value of a group.
    pub members: *const tillseal_field,
    /// How many those are.
    pub member_count: usize,
    /// The value as people read it, in English. May be empty.
    pub meaning: *const c_char,
}

/// The fields of a message.
#[repr(C)]
pub struct tillseal_fields {
    /// In their order.
    pub items: *const tillseal_field,
    /// How many.
    pub count: usize,
}

impl tillseal_fields {
    pub(crate) fn new(nodes: &[Field], arena: &mut Arena) -> Self {
        let items = nodes.iter().map(|node| tillseal_field::new(node, arena)).collect();
        Self { items: arena.array(items), count: nodes.len() }
    }
}

impl tillseal_field {
    fn new(node: &Field, arena: &mut Arena) -> Self {
        let mut field = Self {
            name: arena.text(&node.name),
            name_size: node.name.len(),
            r#type: 0,
            has_tag: node.tag.is_some().into(),
            tag: node.tag.unwrap_or(0),
            secret: node.secret.into(),
            integer: tillseal_wide::default(),
            text: ptr::null(),
            text_size: 0,
            bytes: tillseal_bytes::NONE,
            members: ptr::null(),
            member_count: 0,
            meaning: arena.text(&node.meaning),
        };
        field.r#type = match &node.value {
            Value::Flag => TILLSEAL_FIELD_FLAG,
            Value::Integer(number) => {
                field.integer = (*number).into();
                TILLSEAL_FIELD_INTEGER
            }
            Value::Text(text) => {
                (field.text, field.text_size) = (arena.text(text), text.len());
                TILLSEAL_FIELD_TEXT
            }
            Value::Bytes(bytes) => {
                field.bytes = arena.bytes(bytes);
                TILLSEAL_FIELD_BYTES
            }
            Value::Group(members) => {
                field.members = tillseal_fields::new(members, arena).items;
                field.member_count = members.len();
                TILLSEAL_FIELD_GROUP
            }
        };
        field
    }

    unsafe fn read(&self, depth: usize) -> Result<Field> {
        let field = self;
        let value = match self.r#type {
            TILLSEAL_FIELD_FLAG => Value::Flag,
            TILLSEAL_FIELD_INTEGER => Value::Integer(self.integer.into()),
            TILLSEAL_FIELD_TEXT => Value::Text(text!(field.text, field.text_size)),
            TILLSEAL_FIELD_BYTES => Value::Bytes(self.bytes.read("field.bytes")?.into()),
            TILLSEAL_FIELD_GROUP => {
                Value::Group(nodes(self.members, self.member_count, depth + 1)?)
            }
            other => return Err(out_of_range("field.type", other)),
        };
        let name: &str = text!(field.name, field.name_size);
        let mut node = Field::new(name, value);
        node.tag = (self.has_tag != 0).then_some(self.tag);
        node.secret = self.secret != 0;
        node.meaning = Option::unwrap_or_default(text!(field.meaning));
        Ok(node)
    }
}

unsafe fn nodes(first: *const tillseal_field, count: usize, depth: usize) -> Result<Vec<Field>> {
    if depth > DEEPEST {
        return Err(misuse(format!("fields nest more than {DEEPEST} deep.")));
    }
    args::array(first, count, "fields")?.iter().map(|field| field.read(depth)).collect()
}

/// Reads a message in a layout such as "insika.objects", "insika.command", "sicct.frame" or
/// "sicct.command". The error for an unknown layout lists them all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_fields_decode(
    layout: *const c_char,
    message: *const c_uchar,
    message_size: usize,
    fields: *mut *mut tillseal_fields,
) -> c_int {
    produce(fields, |arena| {
        let message = args::bytes(message, message_size, "message")?;
        Ok(tillseal_fields::new(&layout::decode(text!(layout), message)?, arena))
    })
}

/// Writes an array of fields as a message in that layout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_fields_encode(
    layout: *const c_char,
    fields: *const tillseal_field,
    field_count: usize,
    message: *mut *mut tillseal_bytes,
) -> c_int {
    produce(message, |arena| {
        let nodes = nodes(fields, field_count, 0)?;
        Ok(arena.bytes(&layout::encode(text!(layout), &nodes)?))
    })
}

/// One line for each field, fit for a log: secrets are hidden.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_fields_to_text(
    fields: *const tillseal_field,
    field_count: usize,
    text: *mut *mut c_char,
) -> c_int {
    produce_text(text, || Ok(tree::to_text(&nodes(fields, field_count, 0)?)))
}
