import pytest
import torch
import transformers
from tokenizers import Tokenizer, models, pre_tokenizers, processors, trainers

from deduction import train

SPECIAL = ["<s>", "<pad>", "</s>", "<unk>"]


@pytest.fixture(scope="session", autouse=True)
def one_thread():
    """These networks are too small for more, and tests run side by side."""
    torch.set_num_threads(1)


@pytest.fixture(scope="session")
def make_encoder(toy_trees, tmp_path_factory):
    """Saves a tiny random transformer of some family, with a byte-level tokenizer and a window of 16."""
    tokenizer = Tokenizer(models.BPE())
    tokenizer.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=False)
    alphabet = pre_tokenizers.ByteLevel.alphabet()
    trainer = trainers.BpeTrainer(special_tokens=SPECIAL, initial_alphabet=alphabet, show_progress=False)
    tokenizer.train_from_iterator([" " + " ".join(tree.forms) for tree in toy_trees], trainer)
    tokenizer.post_processor = processors.RobertaProcessing(("</s>", 2), ("<s>", 0), add_prefix_space=False)

    def make(family="roberta", **settings):
        folder = tmp_path_factory.mktemp(family)
        sizes = {"hidden_size": 32, "num_hidden_layers": 1, "num_attention_heads": 2, "intermediate_size": 32}
        sizes |= {"vocab_size": tokenizer.get_vocab_size(), "max_position_embeddings": 18, "pad_token_id": 1}
        torch.manual_seed(0)
        config = transformers.AutoConfig.for_model(family, **sizes | settings)
        transformers.AutoModel.from_config(config).save_pretrained(folder)
        transformers.PreTrainedTokenizerFast(tokenizer_object=tokenizer).save_pretrained(folder)
        return folder

    return make


@pytest.fixture(scope="session")
def tiny(make_encoder):
    return make_encoder()


@pytest.fixture(scope="session")
def model(toy_trees, tiny):
    return train(
        toy_trees, method="neural", encoder=tiny, schema="adjacent_head", dev=toy_trees[:9], passes=12
    )
