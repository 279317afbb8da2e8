//! Draws a shared forest. A picture's size follows the forest, not the number of trees.

mod dot;
mod html;
mod json;
mod readings;
