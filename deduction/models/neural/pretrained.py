"""Transformers and their tokenizers. No code is run from where they come from, and no pickle is read."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import torch
import transformers
from tokenizers import Tokenizer
from transformers.models.auto import modeling_auto

from deduction.base.errors import DeductionError

_LONGEST_WINDOW = 512
_MOST_LAYERS = 200
_RESERVED_POSITIONS = 2
"""RoBERTa and its kin number their positions from 2."""

_CHOOSING_CODE = ("auto_map", "implementation", "quantization", "kernel")
"""Parts of the names of the settings with which a configuration can ask for code to be fetched."""


class Pretrained(NamedTuple):
    """`window` is the most subwords that the transformer reads at once, special ones included."""

    name: str
    transformer: Any
    tokenizer: Tokenizer
    window: int


def fetch(name: str) -> Pretrained:
    """The encoder in this folder, or with this name on the Hugging Face hub."""
    is_folder = os.path.isdir(name)
    try:
        if not is_folder and (os.path.exists(name) or name.startswith((".", os.sep, "~"))):
            raise OSError("there is no such folder")
        with _quiet():
            kind, config = _architecture(transformers.PretrainedConfig.get_config_dict(name)[0])
            tokenizer = transformers.AutoTokenizer.from_pretrained(
                name, config=config, trust_remote_code=False
            )
            transformer, found = kind.from_pretrained(
                name,
                config=config,
                dtype=torch.float32,
                use_safetensors=True,
                trust_remote_code=False,
                attn_implementation="eager",
                output_loading_info=True,
            )
        if 2 * len(found["missing_keys"]) > len(transformer.state_dict()):
            raise ValueError("its weights are not those of its configuration")
        # From a folder with no vocabulary, transformers makes a tokenizer that knows only special tokens.
        if not tokenizer.is_fast or len(tokenizer) <= len(tokenizer.all_special_ids):
            raise ValueError("it has no tokenizer that the tokenizers library reads")
        if len(tokenizer) > transformer.get_input_embeddings().num_embeddings:
            raise ValueError("its tokenizer has more subwords than its weights")
    # The libraries raise errors of many kinds, some of them plain Exception, for a bad name or file.
    except Exception as error:
        cause = str(error).strip().partition("\n")[0].rstrip(".")
        raise DeductionError(
            f"The encoder {name} cannot be loaded: {cause}. Give the name of a text encoder on the Hugging "
            "Face hub, or a folder with its config.json, tokenizer.json and model.safetensors."
        ) from error
    positions = getattr(config, "max_position_embeddings", 0) - _RESERVED_POSITIONS
    window = min(tokenizer.model_max_length, _LONGEST_WINDOW, positions if positions > 0 else _LONGEST_WINDOW)
    shown = os.path.basename(os.path.abspath(name)) if is_folder else name
    return Pretrained(shown, transformer, tokenizer.backend_tokenizer, int(window))


def settings_of(transformer: Any) -> dict[str, Any]:
    """The configuration, as JSON values."""
    return _harmless(json.loads(transformer.config.to_json_string(use_diff=False)))


def blank_transformer(settings: Mapping[str, Any]) -> Any:
    """A transformer with this configuration. On the device "meta", its weights take no memory."""
    with _quiet():
        kind, config = _architecture(settings)
        if config.num_hidden_layers > _MOST_LAYERS:
            raise ValueError("building so many layers would not end")
        transformer = kind.from_config(config, trust_remote_code=False, attn_implementation="eager")
        transformer.tie_weights()
        return transformer


def _architecture(settings: Mapping[str, Any]) -> tuple[Any, Any]:
    """The class that builds an encoder, and its configuration. Both come from transformers itself."""
    if "model_type" not in settings:
        raise ValueError("it has no config.json that names a model_type")
    settings = _harmless(settings)
    family = settings.pop("model_type")
    kind: Any = transformers.AutoModel
    if family in modeling_auto.MODEL_FOR_TEXT_ENCODING_MAPPING_NAMES:
        kind = transformers.AutoModelForTextEncoding
    elif family not in modeling_auto.MODEL_FOR_TOKEN_CLASSIFICATION_MAPPING_NAMES:
        raise DeductionError(
            f"transformers {transformers.__version__} has no text encoder of type {family!r}."
        )
    return kind, transformers.AutoConfig.for_model(family, **settings)


def _harmless(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: _harmless(value) if isinstance(value, Mapping) else value
        for name, value in settings.items()
        if not name.startswith("_") and not any(part in name for part in _CHOOSING_CODE)
    }


@contextmanager
def _quiet() -> Iterator[None]:
    """Without the report that the head for pretraining goes unused, and the bar for reading weights."""
    log: Any = transformers.logging
    level, bars = log.get_verbosity(), log.is_progress_bar_enabled()
    log.set_verbosity_error()
    log.disable_progress_bar()
    try:
        yield
    finally:
        log.set_verbosity(level)
        if bars:
            log.enable_progress_bar()
