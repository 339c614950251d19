//! Turns a formula into a program, by precedence climbing: each call takes the operators that bind
//! at least as tightly as its caller's.

use koinon_text::unknown_name;

use super::program::{COMPARISON, FUNCTIONS, Instruction, NOT, Program, UNARY, operator};
use super::tokens::{self, SyntaxError, Token};

const DEEPEST: usize = 100;

type Result<T> = std::result::Result<T, SyntaxError>;

struct Parser<'a> {
    /// Those that are left; the last is always the end.
    tokens: &'a [(Token<'a>, usize)],
    names: &'a [String],
    instructions: Vec<Instruction>,
    depth: usize,
}

/// A name in `text` stands for the value at its place among `names`.
pub(super) fn parse(text: &str, names: &[String]) -> Result<Program> {
    let tokens = tokens::split(text)?;
    let mut parser = Parser { tokens: &tokens, names, instructions: Vec::new(), depth: 0 };
    parser.conditional()?;
    let problem = match parser.peek() {
        Token::End => return Ok(Program(parser.instructions)),
        Token::Sign(")") => "this bracket was never opened",
        Token::Sign(",") => {
            "a comma only parts the values of a function; write decimals with a point"
        }
        _ => "expected an operator, such as * or +",
    };
    Err(parser.fault(problem))
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[0].0
    }

    fn skip(&mut self) {
        self.tokens = &self.tokens[1..];
    }

    fn accept(&mut self, sign: &'static str) -> bool {
        let is_next = self.peek() == Token::Sign(sign);
        self.tokens = &self.tokens[usize::from(is_next)..];
        is_next
    }

    fn expect(&mut self, sign: &'static str) -> Result<()> {
        if self.accept(sign) { Ok(()) } else { Err(self.fault(format!("expected {sign}"))) }
    }

    fn fault(&self, problem: impl Into<String>) -> SyntaxError {
        SyntaxError { at: self.tokens[0].1, problem: problem.into() }
    }

    /// Every way into a deeper level passes here, which bounds the recursion.
    fn nested(&mut self, part: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.depth == DEEPEST {
            return Err(self.fault(format!("the nesting is past the limit of {DEEPEST} levels")));
        }
        self.depth += 1;
        part(self)?;
        self.depth -= 1;
        Ok(())
    }

    /// `a if condition else b`, `condition ? a : b`, or a plain value.
    fn conditional(&mut self) -> Result<()> {
        self.operations(0)?;
        let is_between = self.accept("if");
        if is_between || self.accept("?") {
            self.nested(Self::conditional)?;
            self.expect(if is_between { "else" } else { ":" })?;
            self.nested(Self::conditional)?;
            self.instructions.push(Instruction::Choose { is_between });
        }
        Ok(())
    }

    /// A value with all operators that bind at least as tightly as `weakest`.
    fn operations(&mut self, weakest: u8) -> Result<()> {
        self.value()?;
        let mut last = 0;
        while let Token::Sign(sign) = self.peek()
            && let Some((strength, instruction)) = operator(sign).filter(|pair| pair.0 >= weakest)
        {
            if (last, strength) == (COMPARISON, COMPARISON) {
                return Err(self.fault("comparisons do not chain; write a < b and b < c"));
            }
            self.skip();
            // Only powers group from the right.
            self.nested(|parser| parser.operations(strength + u8::from(strength <= UNARY)))?;
            self.instructions.push(instruction);
            last = strength;
        }
        Ok(())
    }

    fn value(&mut self) -> Result<()> {
        let instruction = match self.peek() {
            Token::Number(number) => Instruction::Number(number),
            Token::Name(name) => {
                let index = self.names.iter().position(|known| known == name);
                let unknown = || self.fault(format!("{name}: {}", unknown_name(name, self.names)));
                Instruction::Value(index.ok_or_else(unknown)?)
            }
            Token::Function(name) => return self.nested(|parser| parser.call(name)),
            Token::Sign(sign @ ("(" | "if" | "-" | "+" | "not")) => {
                return self.nested(|parser| parser.prefixed(sign));
            }
            _ => return Err(self.fault("expected a number, a name or (")),
        };
        self.skip();
        self.instructions.push(instruction);
        Ok(())
    }

    fn prefixed(&mut self, sign: &str) -> Result<()> {
        self.skip();
        let instruction = match sign {
            "(" => return self.conditional().and_then(|()| self.expect(")")),
            "+" => return self.operations(UNARY),
            "-" => self.operations(UNARY).map(|()| Instruction::Unary(|x| 0.0 - x)),
            "not" => self.operations(NOT).map(|()| Instruction::Not),
            _ => self.branches().map(|()| Instruction::Choose { is_between: false }),
        };
        self.instructions.push(instruction?);
        Ok(())
    }

    /// What follows the `if` of `if(condition, a, b)` or of `if condition then a else b`.
    fn branches(&mut self) -> Result<()> {
        let depths = self.tokens.iter().scan(0, |depth, &(token, _)| {
            *depth += i32::from(token == Token::Sign("(")) - i32::from(token == Token::Sign(")"));
            (*depth > 0).then_some((token, *depth))
        });
        let is_call = { depths }.any(|pair| pair == (Token::Sign(","), 1)) && self.accept("(");
        for after in if is_call { [",", ","] } else { ["then", "else"] } {
            self.conditional()?;
            self.expect(after)?;
        }
        self.conditional()?;
        if is_call { self.expect(")") } else { Ok(()) }
    }

    fn call(&mut self, name: &str) -> Result<()> {
        let Some((_, instruction)) = FUNCTIONS.into_iter().find(|pair| pair.0 == name) else {
            return Err(self.fault(match self.names.iter().any(|known| known == name) {
                true => format!("{name} is no function; a product needs *"),
                false => format!("{name}: {}", unknown_name(name, &FUNCTIONS.map(|pair| pair.0))),
            }));
        };
        self.skip();
        self.expect("(")?;
        self.conditional()?;
        let takes_more = matches!(instruction, Instruction::Binary(_));
        if takes_more {
            self.expect(",")?;
            self.conditional()?;
        }
        self.instructions.push(instruction);
        while takes_more && matches!(name, "min" | "max") && self.accept(",") {
            self.conditional()?;
            self.instructions.push(instruction);
        }
        self.expect(")")
    }
}

#[cfg(test)]
mod tests {
    use super::parse;

    fn names() -> [String; 3] {
        ["C", "two words", "r"].map(String::from)
    }

    #[test]
    fn formulas_mean_what_they_do_in_python() {
        for (text, value) in [
            ("1 + 2 * 3 - 8 / 4 / 2", 6.0),
            ("-2^2 + 2**3**2 + 2^-1", 508.5),
            ("10 - C - 1 + -7 % 3", 8.0),
            ("−1.5e−1 × `two words` + .5E+1", 4.4),
            ("(C >= 3) + (C > 3) + 2 * (r != 0 and not C == 2 or 0)", 3.0),
            ("1 if C < 3 else 2 if C < 4 else 3", 2.0),
            ("C < 3 ? 1 : C < 4 ? 2 : 3", 2.0),
            ("if(C > 5, 0 / 0, min(9, r, max(1, -2))) + 1", 1.5),
            ("if (C + 1) * 2 > max(7, 1) then 4 else 5", 4.0),
            ("floor(sqrt(C * 3.1)) + pow(r, 2) + log(exp(0))", 3.25),
            ("choose(5, 2) + choose(C, 4) + choose(C, -1) + choose(0, 0)", 11.0),
            ("choose(60, 30)", 118_264_581_564_861_424.0),
            ("choose(1e15, 1e15 - 1) + (choose(1e15, 5e14) > 1e308)", 1e15 + 1.0),
            ("abs(choose(1000, 500) / 2.7028824094543656e299 - 1) < 1e-13", 1.0),
        ] {
            let program = parse(text, &names()).unwrap();
            assert_eq!(program.evaluate(&[3.0, 4.0, 0.5], &mut Vec::new()), value, "{text}");
        }
        for text in [
            "choose(-1, 2)",
            "choose(3, 0.5)",
            "0 / 0 > 1",
            "max(0 / 0, 1)",
            "if(sqrt(-1), 1, 2)",
            "not log(-1)",
        ] {
            assert!(parse(text, &[]).unwrap().evaluate(&[], &mut Vec::new()).is_nan(), "{text}");
        }
    }

    #[test]
    fn a_threshold_within_rounding_of_a_whole_number_is_that_number() {
        for (text, value) in [
            ("7 >= 0.07 * 100", 1.0),
            ("0.29 * 100 < 29", 0.0),
            ("0.07 * 100 == 7", 1.0),
            ("ceil(0.07 * 100)", 7.0),
            ("floor(0.29 * 100)", 29.0),
            ("ceil(7 + 1e-13)", 8.0),
            ("1e-300 > 0", 1.0),
            ("floor(1e15 + 0.75)", 1e15),
        ] {
            assert_eq!(parse(text, &[]).unwrap().evaluate(&[], &mut Vec::new()), value, "{text}");
        }
    }

    #[test]
    fn a_fault_has_its_place() {
        let deep = ["(", "-", "2^", "1 if 1 else ", "abs("].map(|opening| opening.repeat(500));
        for text in deep {
            assert!(parse(&text, &[]).err().unwrap().problem.contains("nesting"));
        }
        for (text, at, words) in [
            ("", 0, "expected a number"),
            ("r * (C + 1", 10, "expected )"),
            ("r * C)", 5, "never opened"),
            ("r * c", 4, "did you mean C?"),
            ("2 C", 2, "operator"),
            ("r(C)", 0, "needs *"),
            ("0,5", 1, "point"),
            ("1 < C < 3", 6, "chain"),
            ("C = 1", 2, "=="),
            ("max(1)", 5, "expected ,"),
            ("choose(4, 2, 1)", 11, "expected )"),
            ("1.2.3", 0, "no number"),
            ("r $", 2, "no meaning"),
        ] {
            let fault = parse(text, &names()).err().unwrap();
            assert!(fault.at == at && fault.problem.contains(words), "{text}: {fault:?}");
        }
    }
}
