//! What the name of an encoding stands for.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8};

// The characters of the bytes 0x80 to 0xFF in code page 437.
const IBM437: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ\
    áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
    αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const IBM850: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒ\
    áíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀\
    ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Charset {
    Web(&'static Encoding),
    /// A code page of DOS, which `encoding_rs` does not have, by the characters of its upper half.
    Dos(&'static str),
}

impl Charset {
    pub fn named(label: &str) -> Option<Self> {
        let label = label.trim().to_ascii_lowercase();
        // Browsers take ASCII for Windows-1252, which would garble the UTF-8 that is sent under
        // that name.
        if matches!(
            label.as_str(),
            "us-ascii" | "ascii" | "ansi_x3.4-1968" | "iso646-us"
        ) {
            return Some(Self::Web(UTF_8));
        }
        let known = Encoding::for_label_no_replacement(label.as_bytes());
        known.map(Self::Web).or_else(|| Self::of_code_page(&label))
    }

    /// Windows and Java name a code page by its number, as in `cp932`, `ms936` or `ibm850`.
    fn of_code_page(label: &str) -> Option<Self> {
        let label = label.strip_prefix("x-").unwrap_or(label);
        let number = ["cp", "ms", "ibm", "windows"]
            .iter()
            .find_map(|prefix| label.strip_prefix(prefix))?;
        Some(match number.trim_start_matches(['-', '_']) {
            "437" => Self::Dos(IBM437),
            "850" => Self::Dos(IBM850),
            "932" => Self::Web(SHIFT_JIS),
            "936" => Self::Web(GBK),
            "949" => Self::Web(EUC_KR),
            "950" => Self::Web(BIG5),
            "65001" => Self::Web(UTF_8),
            other => Self::Web(Encoding::for_label(format!("windows-{other}").as_bytes())?),
        })
    }
}

/// The text of `bytes` in the encoding called `label`. `None` if there is no such encoding, or the
/// bytes are not valid in it.
pub fn decode_as(label: &str, bytes: &[u8]) -> Option<String> {
    match Charset::named(label)? {
        Charset::Web(encoding) => encoding
            .decode_without_bom_handling_and_without_replacement(bytes)
            .map(String::from),
        Charset::Dos(upper_half) => {
            let upper_half: Vec<char> = upper_half.chars().collect();
            Some(decode_dos(&upper_half, bytes).collect())
        }
    }
}

pub fn decode_dos(upper_half: &[char], bytes: &[u8]) -> impl Iterator<Item = char> {
    bytes.iter().map(|byte| match byte.checked_sub(0x80) {
        Some(index) => upper_half[usize::from(index)],
        None => char::from(*byte),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_pages_are_known_by_any_prefix() {
        for label in ["CP932", "ms932", "Windows-932", "x-IBM932"] {
            assert_eq!(
                Charset::named(label),
                Some(Charset::Web(SHIFT_JIS)),
                "{label}"
            );
        }
        assert_eq!(
            Charset::named("cp874"),
            Some(Charset::Web(encoding_rs::WINDOWS_874))
        );
        assert_eq!(Charset::named("cp1"), None);
    }

    #[test]
    fn each_dos_table_covers_the_upper_half() {
        assert_eq!(
            [IBM437, IBM850].map(|table| table.chars().count()),
            [128; 2]
        );
    }
}
