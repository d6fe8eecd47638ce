//! `#[derive(Module)]`, re-exported and documented by `tcon-hdl`.

use proc_macro::TokenStream;
use quote::quote;
use syn::{Attribute, Data, DeriveInput, Error, Expr, Lit, Meta, parse_macro_input};

/// Implements `tcon_hdl::module::Part` for a block.
#[proc_macro_derive(Module)]
pub fn module(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let Data::Struct(data) = &input.data else {
        return Error::new_spanned(&input, "a Module is a struct").to_compile_error().into();
    };
    let (mut blanks, mut notes, mut pins) = (Vec::new(), Vec::new(), Vec::new());
    for field in &data.fields {
        let Some(ident) = &field.ident else {
            return Error::new_spanned(field, "a Module names its fields")
                .to_compile_error()
                .into();
        };
        let name = ident.to_string();
        // As in rust-hdl, a leading underscore marks plain Rust data.
        if name.starts_with('_') {
            blanks.push(quote!(#ident: Default::default()));
            continue;
        }
        let doc = doc_text(&field.attrs);
        blanks.push(quote!(#ident: ::tcon_hdl::module::Part::blank()));
        notes.push(quote!(notes.field(#name, #doc, &self.#ident);));
        pins.push(quote!(::tcon_hdl::module::Part::as_pins(&mut self.#ident, visit);));
    }
    let ident = &input.ident;
    let (kind, doc) = (ident.to_string(), doc_text(&input.attrs));
    let (generics, arguments, bounds) = input.generics.split_for_impl();
    quote! {
        impl #generics ::tcon_hdl::module::Part for #ident #arguments #bounds {
            fn blank() -> Self {
                Self { #(#blanks),* }
            }
            fn notes(&self, name: &str, siblings: &mut ::tcon_hdl::module::Notes) {
                let notes = siblings.child(name, #kind, #doc);
                #(#notes)*
            }
        }
        impl #generics ::tcon_hdl::module::Module for #ident #arguments #bounds {
            fn pins(&mut self, visit: &mut dyn FnMut(::tcon_hdl::module::Pin<'_>)) {
                #(#pins)*
            }
            fn top_notes(&self, notes: &mut ::tcon_hdl::module::Notes) {
                ::tcon_hdl::module::Part::notes(self, "top", notes);
            }
        }
    }
    .into()
}

fn doc_text(attributes: &[Attribute]) -> String {
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
            _ => None,
        },
        _ => None,
    });
    let lines: Vec<String> =
        lines.map(|line| line.strip_prefix(' ').unwrap_or(&line).into()).collect();
    lines.join("\n")
}
