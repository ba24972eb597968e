import numpy as np
import pytest

from data_prep.cifar10 import cifar10, main
from data_prep.dataset import MissingDataError

pytestmark = pytest.mark.vision

IMAGES = np.random.default_rng(0).integers(256, size=(12, 32, 32, 3), dtype=np.uint8)
SMALL_VIT = "test_vit"


@pytest.fixture
def images(tmp_path):
    np.savez(tmp_path / "images.npz", images=IMAGES, labels=np.arange(12) % 4)
    return str(tmp_path / "images.npz")


def untrained(name, file):
    import timm
    import torch

    torch.manual_seed(0)
    model = timm.create_model(name, pretrained=False).eval()
    torch.save(model.state_dict(), file)
    return model


def test_the_papers_backbone_end_to_end(images, tmp_path):
    untrained("vit_base_patch16_224", tmp_path / "vit.pth")
    options = ["--images", images, "--weights", str(tmp_path / "vit.pth"), "--classes", "cat", "1", "--components", "4"]
    assert main(options) == 0
    data = cifar10(n=None)
    assert data.features.shape == (6, 4)
    assert data.labels.tolist() == [0, 1] * 3
    assert "of 6 CIFAR-10 images" in data.stand_in


def test_embedding_uses_the_models_preprocessing_and_resumes(tmp_path):
    import timm
    import torch
    from PIL import Image

    from data_prep.embedding import embed, load_backbone

    reference = untrained(SMALL_VIT, tmp_path / "vit.pth")
    transform = timm.data.create_transform(**timm.data.resolve_model_data_config(reference))
    with torch.no_grad():
        tokens = reference.forward_features(torch.stack([transform(Image.fromarray(image)) for image in IMAGES]))
        expected = reference.forward_head(tokens, pre_logits=True)

    model, calls = load_backbone(SMALL_VIT, tmp_path / "vit.pth"), []

    def interrupt_third_batch(*_):
        calls.append(None)
        if len(calls) == 3:
            raise KeyboardInterrupt

    model.register_forward_pre_hook(interrupt_third_batch)
    with pytest.raises(KeyboardInterrupt):
        embed(IMAGES, model, tmp_path / "batches", 4)
    np.testing.assert_allclose(embed(IMAGES, model, tmp_path / "batches", 4), expected, atol=1e-4)
    assert len(calls) == 4
    next(model.parameters()).data += 1
    embed(IMAGES, model, tmp_path / "batches", 4)
    assert len(calls) == 7  # Other weights are never served from the cache.


def test_weights_under_other_names_are_matched_by_order(tmp_path):
    import torch

    from data_prep.embedding import load_backbone

    weights = untrained(SMALL_VIT, tmp_path / "vit.pth").state_dict()
    torch.save({f"port.{index}": tensor for index, tensor in enumerate(weights.values())}, tmp_path / "port.pth")
    loaded = load_backbone(SMALL_VIT, tmp_path / "port.pth").state_dict()
    assert all(torch.equal(tensor, weights[name]) for name, tensor in loaded.items())
    with pytest.raises(ValueError, match="do not fit"):
        load_backbone("test_resnet", tmp_path / "port.pth")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--classes", "unicorn"], "is no class"),
        (["--classes", "ship"], "no image of ship"),
        (["--classes", "0", "--backbone", "nonesuch"], "no model 'nonesuch'"),
        (["--classes", "0", "--weights", "absent.pth"], "does not exist"),
    ],
)
def test_bad_options_are_refused_by_cause(images, options, cause, capsys):
    assert main(["--images", images, *options]) == 1
    assert cause in capsys.readouterr().err


def test_a_hugging_face_model_gives_its_class_token_in_either_precision(images, tmp_path):
    import torch
    from PIL import Image
    from transformers import ViTConfig, ViTForImageClassification, ViTImageProcessor

    torch.manual_seed(0)
    sizes = {"hidden_size": 16, "num_hidden_layers": 1, "num_attention_heads": 2, "intermediate_size": 32}
    network, processor = ViTForImageClassification(ViTConfig(**sizes)).eval(), ViTImageProcessor()
    for part in (network, processor):
        part.save_pretrained(tmp_path / "model")
    with torch.no_grad():
        pixels = processor([Image.fromarray(image) for image in IMAGES], return_tensors="pt")
        expected = network.vit(**pixels).last_hidden_state[:, 0].numpy()

    options = ["--images", images, "--backbone", str(tmp_path / "model"), "--classes", "0", "1", "2", "3"]
    errors = []
    for precision in ("float32", "bfloat16"):
        assert main([*options, "--precision", precision]) == 0
        errors.append(np.abs(cifar10(n=None, pca=False).features - expected).max())
    assert errors[0] < 1e-4 < errors[1] < 0.1
    assert main([*options, "--components-only"]) == 0
    with pytest.raises(MissingDataError, match="no features before PCA"):
        cifar10(n=None, pca=False)
