"""NLTK's notation for feature grammars."""

import ast
import re
import warnings
from typing import Literal

from deduction.base.errors import DeductionError, LimitError, Place, suggestion
from deduction.grammars.cfg.notation import logical_lines
from deduction.grammars.features.lambdas import read_expression
from deduction.grammars.features.structures import (
    SLASH,
    TYPE,
    Collection,
    FeatureProduction,
    Logic,
    Structure,
    Value,
    ValueList,
    Variable,
    category_of,
)

MAX_NESTING = 50
"""Of structures, lists, tuples and sets in one another."""

_FEATURE = r"""([+-]?)([^\s()<>"'\-=\[\],]+)"""
# A hyphen may be part of a name, unless it starts an arrow.
_NAME = r"\??(?:\w|-(?!>))+"
_OPENING = re.compile(rf"\s*(?:\((\d+)\)\s*)?({_NAME})?\[")
_CONSTANTS = {"None": None, "True": True, "False": False}


def read_feature_productions(text: str, file: str) -> tuple[list[FeatureProduction], Structure]:
    """The productions, and what the root of a tree must unify with."""
    productions: list[FeatureProduction] = []
    start: tuple[Structure, Place] | None = None
    for number, line in logical_lines(text):
        reader = _Reader(line, file, number)
        if heading := reader.take(r"Grammar with \d+ productions \(start state =|%\s*start\s"):
            start = reader.nonterminal(), Place(file, number)
            reader.expect(r"(?:#.*)?$" if "%" in heading[0] else r"\)", "the end of the line")
        elif reader.take("%"):
            raise DeductionError('the only directive is "% start SYMBOL".', Place(file, number))
        else:
            productions += reader.productions()
    if not productions:
        raise DeductionError("there is no rule, such as: S -> NP[NUM=?n] VP[NUM=?n]", Place(file))
    defined = {category_of(production.lhs) for production in productions}
    if start and (name := category_of(start[0])) not in defined:
        raise DeductionError(f"the start symbol {name} has no rule.{suggestion(name, defined)}", start[1])
    return productions, start[0] if start else productions[0].lhs


class _Reader:
    """Reads one line from left to right."""

    def __init__(self, line: str, file: str, number: int) -> None:
        self._line, self._file, self._number, self._at = line, file, number, 0
        self._tagged: dict[str, Value] = {}

    def take(self, pattern: str) -> re.Match[str] | None:
        """The match after any spaces, which is then consumed."""
        if found := re.compile(rf"\s*(?:{pattern})").match(self._line, self._at):
            self._at = found.end()
        return found

    def expect(self, pattern: str, what: str) -> re.Match[str]:
        if found := self.take(pattern):
            return found
        self.take("")
        rest = self._line[self._at :]
        if rest[:1] in tuple("‘’“”"):
            raise self._error(f"{rest[0]} is a typographic quote. Use straight quotes: 'dog'.")
        raise self._error(f"expected {what}, not {rest[:20] or 'the end of the line'}.")

    def _error(self, message: str) -> DeductionError:
        return DeductionError(message, Place(self._file, self._number, self._at + 1))

    def productions(self) -> list[FeatureProduction]:
        lhs, alternatives = self.nonterminal(), list[list[Structure | str]]([[]])
        self.expect("->|→", '"->"')
        while not self.take("(?:#.*)?$"):
            if word := self.take(""""([^"]*)"|'([^']*)'"""):
                alternatives[-1].append(word[1] if word[2] is None else word[2])
            elif self.take(r"\|"):
                alternatives.append([])
            elif self.take(r"(?=\[[0-9.]+\])"):
                raise self._error("a feature grammar has no probabilities. For weights, write a DCG.")
            else:
                alternatives[-1].append(self.nonterminal())
        return [FeatureProduction(lhs, tuple(rhs), Place(self._file, self._number)) for rhs in alternatives]

    def nonterminal(self) -> Structure:
        self.take("")
        self._tagged, start = {}, self._at
        structure = self._structure(0)
        if not isinstance(structure, Structure) or not isinstance(structure.features.get(TYPE), str):
            self._at = start
            raise self._error("a nonterminal starts with the name of its category, as in NP[NUM=sg].")
        return structure

    def _structure(self, depth: int) -> Structure | ValueList:
        tag = self.take(r"\((\d+)\)")
        features: dict[str, Value] = {}
        if not self.take(r"(?=\[)"):
            name = self.expect(_NAME, "a nonterminal, or a word in quotes")[0].strip()
            features[TYPE] = Variable(name) if name.startswith("?") else name
        result: Structure | ValueList = Structure(features)
        if self._line.startswith("[", self._at):
            self._at += 1
            if features or self.take(rf"(?=\]|[+-][^\s\d]|{_FEATURE}\s*(?:=|->))"):
                self._features(features, depth)
            else:
                result = ValueList(self._elements("]", depth)[0])
        if isinstance(result, Structure) and self.take("/"):
            features[SLASH] = self._structure(self._deeper(depth))
        if tag:
            self._tagged[tag[1]] = result
        return result

    def _features(self, features: dict[str, Value], depth: int) -> None:
        while not self.take(r"\]"):
            sign, name = self.expect(_FEATURE, "a feature or ]").groups()
            if name in features:
                raise self._error(f"the feature {name} has two values.")
            if sign:
                features[name] = sign == "+"
            elif self.take("(?=->)"):
                features[name] = self._value(depth)
            else:
                self.expect("=", f'"=" after {name}')
                features[name] = self._structure(self._deeper(depth)) if name == SLASH else self._value(depth)
            self.expect(r",|(?=\])", '"," or "]"')

    def _value(self, depth: int) -> Value:
        if link := self.take(r"->\s*\((\d+)\)"):
            if link[1] not in self._tagged:
                raise self._error(
                    f"({link[1]}) is no earlier structure. One that contains itself is not supported."
                )
            return self._tagged[link[1]]
        if _OPENING.match(self._line, self._at):
            return self._structure(self._deeper(depth))
        if variable := self.take(r"(\?[^\W\d]\w*)"):
            return Variable(variable[1])
        if string := self.take(r"""([uU]?[rR]?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"))"""):
            return self._string(string[1])
        if number := self.take(r"-?[0-9]{1,100}(?!\w)"):
            return int(number[0])
        if symbol := self.take(r"([^\W\d]\w*)"):
            return _CONSTANTS.get(symbol[1], symbol[1])
        if self.take("(?=<)"):
            return self._logic()
        opening = self.expect("([({])", "a value")[1]
        kind: Literal["tuple", "set"] = "tuple" if opening == "(" else "set"
        elements, joined = self._elements(")" if opening == "(" else "}", depth)
        return Collection(kind, joined, elements)

    def _elements(self, closing: str, depth: int) -> tuple[tuple[Value, ...], bool]:
        """Up to the closing bracket, and whether a + stood between any."""
        elements, joined = [], False
        while not self.take(rf"/?\s*\{closing}"):
            elements.append(self._value(self._deeper(depth)))
            joined |= "+" in self.expect(rf"[,+]|(?=\{closing})", f'"," or "{closing}"')[0]
        return tuple(elements), joined

    def _string(self, literal: str) -> str:
        with warnings.catch_warnings(action="ignore"):
            try:
                return str(ast.literal_eval(literal.lstrip("uU")))
            except (SyntaxError, ValueError):
                raise self._error(f"{literal[:40]} has a faulty escape.") from None

    def _logic(self) -> Logic:
        start = self._at
        text = self.expect(r"<(.*?)(?<!-)>", "a logical form that ends in >")[1]
        if application := re.fullmatch(r"app\((\?[a-z]+)\s*,\s*(\?[a-z]+)\)", text):
            text = f"{application[1]}({application[2]})"
        try:
            return Logic(read_expression(text))
        except (DeductionError, RecursionError) as error:
            self._at = start
            raise self._error(getattr(error, "message", "this logical form is nested too deeply.")) from None

    def _deeper(self, depth: int) -> int:
        if depth == MAX_NESTING:
            place = Place(self._file, self._number, self._at + 1)
            raise LimitError(f"values are nested more than {MAX_NESTING} deep.", place)
        return depth + 1
