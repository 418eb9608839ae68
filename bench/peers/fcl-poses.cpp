// FCL's side of the mutation bench. It reads meshes, pairs of them and poses, and prints the first pair that collides.
#include <fcl/geometry/bvh/BVH_model.h>
#include <fcl/narrowphase/collision.h>

#include <iostream>

#include "peer.h"

using Model = fcl::BVHModel<fcl::OBBRSSd>;

static fcl::CollisionObjectd readBody() {
  const List xyz = readList(std::cin), corners = readList(std::cin);
  const auto model = std::make_shared<Model>();
  const auto corner = [&](size_t at) { return fcl::Vector3d(&xyz[3 * static_cast<size_t>(corners[at])]); };
  model->beginModel();
  for (size_t at = 0; at < corners.size(); at += 3) model->addTriangle(corner(at), corner(at + 1), corner(at + 2));
  model->endModel();
  return fcl::CollisionObjectd(model);
}

// The lists are: each body's link; each body's vertices and triangles; and then, for each stretch of the motion, its
// pairs of bodies and its poses. A pose is a column-major 4 x 4 matrix for each link.
int main() {
  const size_t linkCount = readList(std::cin)[0];
  const List links = readList(std::cin);
  std::vector<fcl::CollisionObjectd> bodies;
  while (bodies.size() < links.size()) bodies.push_back(readBody());
  for (size_t stretch = 0; std::cin.peek() != EOF; stretch++) {
    const List pairs = readList(std::cin), poses = readList(std::cin);
    for (size_t pose = 0; pose < poses.size(); pose += 16 * linkCount) {
      for (size_t body = 0; body < bodies.size(); body++) {
        bodies[body].setTransform(fcl::Transform3d(Eigen::Matrix4d(&poses[pose + 16 * static_cast<size_t>(links[body])])));
        bodies[body].computeAABB();
      }
      for (size_t pair = 0; pair < pairs.size(); pair += 2) {
        auto &a = bodies[pairs[pair]], &b = bodies[pairs[pair + 1]];
        fcl::CollisionResultd result;
        if (!a.getAABB().overlap(b.getAABB()) || !fcl::collide<double>(&a, &b, fcl::CollisionRequestd(), result)) continue;
        std::printf("[%zu,%g,%g]\n", stretch, pairs[pair], pairs[pair + 1]);
        return 0;
      }
    }
  }
  std::printf("null\n");
}
