"""Embeds images with a Hugging Face or timm model, and caches each batch. It needs the `vision` extra."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import numpy as np
import timm
import torch
from PIL import Image
from tqdm import tqdm

from data_prep.atomic import replacing


class HubBackbone(torch.nn.Module):
    """Wraps a Hugging Face image classifier so that it returns the features that its last layer would read."""

    def __init__(self, name: str) -> None:
        super().__init__()
        from transformers import AutoImageProcessor, AutoModelForImageClassification

        try:
            self.processor = AutoImageProcessor.from_pretrained(name)
            self.network = AutoModelForImageClassification.from_pretrained(name)
        except Exception as error:
            raise ValueError(f"Could not load {name} from Hugging Face as an image classifier: {error}") from error
        if not hasattr(self.network, "classifier"):
            raise ValueError(f"{name} has no layer called classifier, so its features cannot be found.")
        self.network.classifier = torch.nn.Flatten()  # A ViT then gives its class token, after the last norm.

    def forward(self, pixels: torch.Tensor) -> torch.Tensor:
        return self.network(pixel_values=pixels).logits


def load_backbone(name: str, weights: Path | None) -> torch.nn.Module:
    """Load a model without its classifier. OWNER/NAME comes from Hugging Face, and any other name from timm."""
    name = name.removeprefix("timm/")
    if "/" in name:
        if weights is not None:
            raise ValueError(f"--weights is for timm's models, and {name} is one of Hugging Face's.")
        return HubBackbone(name).eval()
    if not timm.is_model(name):
        raise ValueError(f"timm has no model {name!r}. `timm.list_models()` lists them.")
    if weights is not None and not weights.is_file():
        raise ValueError(f"The weights file {weights} does not exist.")
    try:
        model = timm.create_model(name, pretrained=weights is None, num_classes=0)
    except Exception as error:
        raise ValueError(
            f"Could not fetch the weights of {name} ({error}). Pass a local file with --weights."
        ) from error
    if weights is not None:
        model.load_state_dict(_matched_weights(model.state_dict(), weights, name))
    return model.eval()


def _matched_weights(wanted: dict, file: Path, name: str) -> dict:
    """Match tensors by name or, for a port that names its layers otherwise, by their order and shapes."""
    try:
        stored = timm.models.load_state_dict(str(file))
    except Exception as error:
        raise ValueError(f"{file} is not a PyTorch or safetensors weights file: {error}") from error
    if all(key in stored and stored[key].shape == tensor.shape for key, tensor in wanted.items()):
        return {key: stored[key] for key in wanted}
    tensors = list(stored.values())[: len(wanted)]  # The classifier comes last.
    if [tensor.shape for tensor in tensors] != [tensor.shape for tensor in wanted.values()]:
        raise ValueError(f"The tensors in {file.name} do not fit {name}.")
    return dict(zip(wanted, tensors, strict=True))


def versions(model: torch.nn.Module) -> dict[str, str]:
    """Return the versions of the libraries that the model's embeddings depend on."""
    library = "transformers" if isinstance(model, HubBackbone) else "timm"
    return {package: version(package) for package in ("torch", "torchvision", "pillow", library)}


def _preprocessing(model: torch.nn.Module) -> tuple[Callable[[list[Image.Image]], torch.Tensor], str]:
    """Return the model's own function from images to its input, and a description of it for the cache's key."""
    if isinstance(model, HubBackbone):
        return lambda images: model.processor(images, return_tensors="pt").pixel_values, repr(model.processor)
    settings = timm.data.resolve_model_data_config(model)
    transform = timm.data.create_transform(**settings, is_training=False)
    description = repr((model.pretrained_cfg["architecture"], sorted(settings.items())))
    return lambda images: torch.stack([transform(image) for image in images]), description


def embed(
    images: np.ndarray, model: torch.nn.Module, cache: Path, batch_size: int, precision: str = "float32"
) -> np.ndarray:
    """Embed images with the model converted to `precision`. A batch that an earlier run finished is read back."""
    dtype = getattr(torch, precision)
    preprocess, description = _preprocessing(model)
    device = torch.accelerator.current_accelerator(check_available=True) or "cpu"
    model.to(device, dtype)
    identity = hashlib.sha256(description.encode())
    for tensor in model.state_dict().values():
        identity.update(tensor.cpu().flatten().view(torch.uint8).numpy().tobytes())
    batches = []
    for start in tqdm(range(0, len(images), batch_size), desc=f"Embedding on {device}", unit="batch"):
        batch = images[start : start + batch_size]
        file = cache / identity.hexdigest()[:16] / f"{hashlib.sha256(batch.tobytes()).hexdigest()[:24]}.npy"
        with suppress(OSError, ValueError, EOFError):
            batches.append(np.load(file))
            continue
        with torch.inference_mode():
            inputs = preprocess([Image.fromarray(image) for image in batch])
            batches.append(model(inputs.to(device, dtype)).float().cpu().numpy())
        with replacing(file) as temporary:
            np.save(temporary, batches[-1])
    return np.concatenate(batches)
